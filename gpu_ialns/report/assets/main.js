// Draws the page, and keeps the chosen route the same in every part of it.

let chosen = null; // an index into plan.routes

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
  byId("find").oninput = ({ target }) => filterRoutes(target.value);
}

// The browser's own Print command gives the overview and every sheet, as our main button does.
function listenForPrinting(map) {
  const { classList } = document.body;
  byId("print-all").onclick = () => print();
  byId("print-one").onclick = () => {
    classList.add("one-sheet");
    print();
  };
  addEventListener("beforeprint", () => {
    if (classList.contains("one-sheet")) return;
    byId("find").value = "";
    filterRoutes("");
    map?.fit();
    showSheets([...plan.routes.keys()]);
  });
  addEventListener("afterprint", () => {
    classList.remove("one-sheet");
    showSheets([chosen ?? 0]);
  });
}

function drawPage() {
  drawHeader();
  drawTotals();
  drawWarnings();
  drawProblems();
  drawChanges();
  drawSearch();
  byId("overview").classList.toggle("no-map", !plan.points);
  const map = plan.points && new RouteMap();
  if (!plan.routes.length) {
    for (const id of ["day", "driver", "print-all", "find"]) byId(id).hidden = true;
    byId("no-match").textContent = "No vehicle goes out.";
    return;
  }
  byId("routes").append(...plan.routes.map(routeButton));
  byId("driver-choice").append(
    ...plan.routes.map((route, k) => new Option(route.title, k)),
  );
  drawDays();
  choose(null, map);
  listenForChoices(map);
  listenForPrinting(map);
}

drawPage();
