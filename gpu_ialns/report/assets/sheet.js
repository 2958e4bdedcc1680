// The sheet that a driver takes along.

// Each column's CSS class and title. The chart has the time axis for a title.
const COLUMNS = {
  order: ["order", "#"],
  place: ["place", "Stop"],
  arrive: ["time", "Arrive"],
  leave: ["time", "Leave"],
  window: ["time", "Window"],
  slack: ["time", "Slack"],
  chart: ["chart", ""],
  delivery: ["figure", "Deliver"],
  pickup: ["figure", "Pick up"],
  load: ["figure", "On board"],
  signed: ["signed", "Received by"],
};

// Returns a row with these contents, by column. A cell shows its own title where the header is hidden.
function sheetRow(contents, attributes = { class: "depot" }) {
  const cell = ([key, [kind, title]]) => html("td", { class: kind, "data-title": title }, contents[key]);
  return html("tr", attributes, Object.entries(COLUMNS).map(cell));
}

function placeLines(row, role, flags, remarks = []) {
  const { id, name, details, cautions } = plan.places[row];
  return [
    bold(role ? `${role} ${name || depotTitle(row)}` : name || id),
    flags,
    small(joined(!role && name && id, ...details)),
    remarks.map((remark) => remark && html("small", { class: "remark" }, remark)),
    cautions.map((caution) => html("small", { class: "warning" }, `Warning: ${caution}`)),
  ];
}

// The office's words may name other drivers' customers, so paper has only what a driver needs.
const tieLines = ({ ties = [], missed = [], sequence }) => [
  ties.length && html("small", { class: "remark on-screen" }, joined(...ties)),
  missed.map((words) => html("small", { class: "warning on-screen" }, `Missed: ${words}`)),
  sequence && html("small", { class: "remark on-paper" }, sequence),
];

function slackOf({ slack, late, lateness, tight }) {
  if (lateness) return flag("late", `${latenessText(lateness)} late`);
  const spare = plan.clock && slack !== null ? Math.floor(Math.max(slack, 0) + 1e-6) : slack;
  const text = slack === null ? "" : durationText(spare);
  return late ? flag("late") : tight ? flag("tight", `${text}, tight`) : text;
}

function onBoard(route, load) {
  const share = fullness(route, load);
  return [loadText(load), share !== null && meter(share)];
}

function stopRow(route, stop, order) {
  const shipment = stop.shipment && flag("shipment", stop.shipment);
  const flags = [flag(stop.change), shipment, stop.part && flag("part", stop.part), stop.done && flag("done")];
  const waits = timeText(stop.arrival) !== timeText(stop.start);
  const contents = {
    order: String(order + 1),
    place: [placeLines(stop.row, "", flags, stop.amendments), tieLines(stop)],
    arrive: [bold(timeText(stop.arrival)), waits && small(`wait ${durationText(stop.waiting)}`)],
    leave: timeText(stop.departure),
    window: plan.places[stop.row].window.split(/ (?=or )/).map((span) => div("", span)),
    slack: slackOf(stop),
    chart: stretched(
      "timeline",
      timeGrid(),
      shape("window", [windowBox(stop, 25, 75)]),
      shape("waiting", [timeBox(stop.arrival, stop.start, 38, 62)]),
      shape(stop.late ? "late" : "service", [timeBox(stop.start, stop.departure, 15, 85, 0.8)]),
    ),
    delivery: stop.delivery.some(Boolean) && loadText(stop.delivery),
    pickup: stop.pickup.some(Boolean) && loadText(stop.pickup),
    load: onBoard(route, stop.load),
  };
  return sheetRow(contents, { class: stop.cancelled ? "cancelled" : stop.done ? "past" : "", "data-row": stop.row });
}

const reloadRow = (route, stop, trip) =>
  sheetRow({
    place: placeLines(stop.row, `Trip ${trip}: reload at`, [], [stop.work]),
    arrive: bold(timeText(stop.arrival)),
    leave: bold(timeText(stop.departure)),
    load: onBoard(route, stop.load),
  });

const breakRow = (rest) =>
  sheetRow({
    place: bold(rest.name || "Break"),
    arrive: bold(timeText(rest.start)),
    leave: timeText(rest.end),
    chart: stretched("timeline", timeGrid(), shape("break", [timeBox(rest.start, rest.end, 15, 85, 0.8)])),
  });

// Returns the rows of a route's start, customers, reloads, breaks and end, in order.
function routeRows(route) {
  const breaksBefore = (index) => route.breaks.filter((rest) => rest.before === index).map(breakRow);
  let [order, trip] = [0, 1];
  const stops = route.stops.map((stop, index) => [
    breaksBefore(index),
    stop.reload ? reloadRow(route, stop, ++trip) : stopRow(route, stop, order++),
  ]);
  const [leave, arrive] = [bold(timeText(route.departure)), bold(timeText(route.finish))];
  const first = sheetRow({ place: placeLines(route.start, "Load at"), leave, load: onBoard(route, route.load) });
  const last = route.end !== null && sheetRow({ place: placeLines(route.end, "Finish at"), arrive });
  return [first, stops, breaksBefore(route.stops.length), last];
}

function briefing(route) {
  const parts = route.briefing.map(([title, lines]) => [
    html("h4", {}, title),
    lines.map(([kind, who, message]) => paragraph("", flag(kind), " ", who && [bold(who), ": "], message)),
  ]);
  return parts.length && html("section", { class: "briefing" }, parts);
}

// Returns the line that heads each printed page. A plan without a date gets that of printing.
function runningHead(route) {
  const today = new Date().toLocaleDateString("en-GB", { dateStyle: "long" });
  const replanned = plan.now && `re-planned at ${plan.now.text}`;
  const text = joined(route.title, plan.day || `printed on ${today}`, replanned, document.title);
  return div("running-head", text);
}

function driverSheet(route, index) {
  const facts = joined(
    sizeText(route),
    plan.unit ? distanceText(route.distance) : `distance ${number(route.distance)}`,
    hours(route),
    route.brokenDown ? "broke down" : route.end === null && "ends at the last stop",
    route.co2 > 0 && `CO₂ ${number(route.co2)}`,
    plan.loadNames.some(Boolean) && `amounts in ${plan.loadNames.join(" / ")}`,
  );
  const heading = ([kind, title]) => html("th", { class: kind, scope: "col" }, title || timeLabels());
  const head = html("thead", {}, html("tr", {}, Object.values(COLUMNS).map(heading)));
  const table = html("table", {}, head, html("tbody", {}, routeRows(route)));
  return html(
    "article",
    { class: "sheet", style: `--route:${route.colour}`, "data-sheet": index },
    runningHead(route),
    div(
      "pages",
      html("h3", {}, badge(route), route.title),
      paragraph("muted", facts),
      briefing(route),
      faultsOf(route).map((fault) => [
        paragraph("fault on-screen", fault.message),
        paragraph("fault on-paper", fault.forDriver),
      ]),
      html("div", { class: "scrolls", tabindex: 0 }, table),
      paragraph("on-paper muted", plan.caption),
      div("signatures", span("", "Driver's signature"), !plan.day && span("", "Date")),
    ),
  );
}

// Returns the sheet of a vehicle that has lost its route, to replace the one that its driver has.
const idleSheet = (vehicle) =>
  html(
    "article",
    { class: "sheet" },
    runningHead(vehicle),
    div("pages", html("h3", {}, vehicle.title), paragraph("", "It has no route in this plan."), briefing(vehicle)),
  );

// Sheets are built on demand: all of them together are wanted only on paper.
function showSheets(indices, idle = []) {
  const sheets = indices.map((index) => driverSheet(plan.routes[index], index));
  byId("sheets").replaceChildren(...sheets, ...idle.map(idleSheet));
}
