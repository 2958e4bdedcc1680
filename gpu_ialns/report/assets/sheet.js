// The sheet that a driver takes along.

function windowText({ ready, due }) {
  const opens = ready !== null && ready.at > 0;
  if (opens && due) return `${ready.text} – ${due.text}`;
  return opens ? `from ${ready.text}` : due ? `by ${due.text}` : "any time";
}

function placeCell(row, role) {
  const { id, details } = plan.places[row];
  const name = details.find(isName);
  const rest = details
    .filter((detail) => detail !== name)
    .map(([column, text]) => (/address|street|note/i.test(column) ? text : `${column}: ${text}`));
  const title = role ? `${role} ${name?.[1] ?? depotTitle(row)}` : (name?.[1] ?? id);
  return cell("place", bold(title), small(joined(!role && name && id, ...rest)));
}

const amountCell = (amounts) => cell("figure", amounts?.some(Boolean) && loadText(amounts));

function loadCell(route, load) {
  const share = fullness(route, load);
  return cell("figure", loadText(load), share !== null && meter(share));
}

function stopRow(route, stop, order) {
  const place = plan.places[stop.row];
  const waits = timeText(stop.arrival) !== timeText(stop.start);
  const chart = stretched(
    "timeline",
    timeGrid(),
    shape("window", [windowBox(stop, 25, 75)]),
    shape("waiting", [timeBox(stop.arrival, stop.start, 38, 62)]),
    shape(stop.late ? "late" : "service", [timeBox(stop.start, stop.departure, 15, 85, 0.8)]),
  );
  return html(
    "tr",
    {},
    cell("order", String(order + 1)),
    placeCell(stop.row),
    cell(
      "time",
      bold(timeText(stop.arrival)),
      waits && small(`wait ${durationText(stop.waiting)}`),
      stop.late && html("small", { class: "fault" }, "late"),
    ),
    cell("time", timeText(stop.departure)),
    cell("time", windowText(place)),
    cell("chart", chart),
    amountCell(place.delivery),
    amountCell(place.pickup),
    loadCell(route, stop.load),
    cell("done", html("i")),
  );
}

const depotRow = (row, role, arrival, departure, load) =>
  html(
    "tr",
    { class: "depot" },
    cell("order"),
    placeCell(row, role),
    cell("time", arrival && bold(arrival)),
    cell("time", departure && bold(departure)),
    ["time", "chart", "figure", "figure"].map((kind) => cell(kind)),
    load,
    cell("done"),
  );

function driverSheet(route, index) {
  const columns = [
    ["order", "#"],
    ["place", "Stop"],
    ["time", "Arrive"],
    ["time", "Leave"],
    ["time", "Window"],
    ["chart", timeLabels()],
    ["figure", "Deliver"],
    ["figure", "Pick up"],
    ["figure", "On board"],
    ["done", "Done"],
  ].map(([kind, title]) => html("th", { class: kind, scope: "col" }, title));
  const rows = [
    depotRow(route.start, "Load at", "", timeText(route.departure), loadCell(route, route.load)),
    route.stops.map((stop, order) => stopRow(route, stop, order)),
    route.end !== null &&
      depotRow(route.end, "Finish at", timeText(route.finish), "", cell("figure")),
  ];
  const facts = joined(
    counted(route.stops.length, "stop"),
    plan.unit ? distanceText(route.distance) : `distance ${number(route.distance)}`,
    hours(route),
    route.end === null && "ends at the last stop",
    route.co2 > 0 && `CO₂ ${number(route.co2)}`,
    plan.loadNames.some(Boolean) && `amounts: ${plan.loadNames.join(" / ")}`,
  );
  const table = html(
    "table",
    {},
    html("thead", {}, html("tr", {}, columns)),
    html("tbody", {}, rows),
  );
  for (const each of table.querySelectorAll("td.time, td.figure")) {
    each.dataset.title = columns[each.cellIndex].textContent; // shown where the header is not
  }
  return html(
    "article",
    { class: "sheet", style: `--route:${route.colour}`, "data-sheet": index },
    paragraph("on-paper muted", joined(document.title, plan.day, plan.caption)),
    html("h3", {}, badge(route), vehicleTitle(route)),
    paragraph("muted", facts),
    faultsOf(route).map((fault) => paragraph("fault", fault.message)),
    html("div", { class: "scrolls", tabindex: 0 }, table),
  );
}

// Sheets are built on demand: all of them together are wanted only on paper.
function showSheets(indices) {
  byId("sheets").replaceChildren(...indices.map((index) => driverSheet(plan.routes[index], index)));
}
