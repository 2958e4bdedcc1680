// Draws the page, and keeps the chosen route the same in every part of it.

let chosen = null; // an index into plan.routes
const finder = new Finder();

function choose(index, map) {
  chosen = index;
  document.body.classList.toggle("choosing", index !== null);
  for (const element of document.querySelectorAll("[data-route]")) {
    const isChosen = Number(element.dataset.route) === index;
    element.classList.toggle("chosen", isChosen);
    if (element.matches("button")) element.setAttribute("aria-pressed", isChosen);
    if (isChosen && element.matches(".route, .day")) reveal(element);
  }
  byId("show-all").disabled = index === null;
  byId("driver-choice").value = index ?? 0;
  showSheets([index ?? 0]);
  finder.mark();
  map?.show(index);
}

// Scrolls a row's own list to it. scrollIntoView would move the whole page as well.
function reveal(row) {
  const list = row.parentElement;
  const top = row.offsetTop - list.scrollTop;
  if (top < 0 || top + row.offsetHeight > list.clientHeight) {
    list.scrollTop = row.offsetTop - (list.clientHeight - row.offsetHeight) / 2;
  }
}

function listenForChoices(map) {
  document.addEventListener("click", ({ target }) => {
    const element = target.closest("[data-route]");
    const index = element && Number(element.dataset.route);
    if (element || target === byId("map")) choose(index === chosen ? null : index, map);
  });
  document.addEventListener("keydown", ({ key }) => key === "Escape" && choose(null, map));
  byId("routes").onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const buttons = [...byId("routes").children].filter((button) => !button.hidden);
    const next = buttons[buttons.indexOf(event.target) + step];
    if (!next) return;
    event.preventDefault();
    next.focus();
    choose(Number(next.dataset.route), map);
  };
  byId("show-all").onclick = () => choose(null, map);
  byId("driver-choice").onchange = ({ target }) => choose(Number(target.value), map);
}

function listenForFinding(map) {
  const show = (hit) => plan.routes.length && choose(hit.index ?? null, map);
  const pick = (hit) => {
    show(hit);
    map?.centreOn(hit.row);
  };
  byId("find").oninput = ({ target }) => {
    finder.find(target.value);
    finder.draw(pick);
    const [first] = finder.hits;
    if (first && (first.index ?? null) !== chosen) show(first);
    finder.mark();
  };
  byId("find").onkeydown = ({ key }) => {
    if (key === "Enter" && finder.hits.length) pick(finder.hits[0]);
  };
}

// The browser's own Print command gives every driver's sheet, as our main button does.
function listenForPrinting(map) {
  const { dataset } = document.body;
  const usual = plan.routes.length ? "sheets" : "overview";
  const printer = (what) => () => {
    dataset.prints = what;
    print();
  };
  dataset.prints = usual;
  byId("print-all").onclick = printer("sheets");
  byId("print-one").onclick = printer("sheet");
  byId("print-overview").onclick = printer("overview");
  addEventListener("beforeprint", () => {
    if (dataset.prints === "sheets") showSheets([...plan.routes.keys()], plan.idle);
    if (dataset.prints !== "overview") return;
    byId("find").value = "";
    byId("find").dispatchEvent(new Event("input"));
    map?.fit();
  });
  addEventListener("afterprint", () => {
    dataset.prints = usual;
    showSheets(plan.routes.length ? [chosen ?? 0] : []);
    finder.mark();
  });
}

function drawPage() {
  drawHeader();
  drawTotals();
  drawCosts();
  drawAbridgement();
  drawWarnings();
  drawCalls();
  drawViolationsAndUnserved();
  drawChoices();
  drawChanges();
  drawSearch();
  byId("overview").classList.toggle("no-map", !plan.points);
  const map = plan.points && new RouteMap();
  listenForFinding(map);
  listenForPrinting(map);
  if (!plan.routes.length) {
    for (const id of ["day", "driver", "print-all"]) byId(id).hidden = true;
    byId("found").textContent = plan.further.length ? "" : "No vehicle goes out.";
    return;
  }
  byId("routes").append(...plan.routes.map(routeButton));
  byId("driver-choice").append(...plan.routes.map((route, k) => new Option(route.title, k)));
  drawDays();
  choose(null, map);
  listenForChoices(map);
}

drawPage();
