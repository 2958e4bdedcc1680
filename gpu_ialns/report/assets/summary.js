// Totals, what is wrong, and the list of routes.

function drawHeader() {
  const replanned = plan.now && `Re-planned at ${plan.now.text}`;
  const margin = plan.margin && `Margin ${durationText(plan.margin)}`;
  byId("subtitle").textContent = joined(plan.day, replanned, margin, plan.traffic, plan.caption);
  const { missing, violations } = plan.totals;
  const warnings = plan.warnings.length && counted(plan.warnings.length, "warning");
  const faults = joined(
    violations && counted(violations, "violation"),
    missing && `${number(missing)} not served`,
  );
  byId("verdict").classList.toggle("bad", !plan.feasible);
  byId("verdict").classList.toggle("doubtful", plan.feasible && Boolean(warnings));
  byId("verdict").textContent = faults || (warnings ? `Check ${warnings}` : "✓ Feasible");
}

function drawWarnings() {
  byId("warnings").hidden = !plan.warnings.length;
  const items = plan.warnings.map((warning) => html("li", {}, warning));
  filled(byId("warnings"), {}, [html("h2", {}, "Check before you drive"), html("ul", {}, items)]);
}

// Lists the last re-planning's changes. An order that was unserved before and after is none.
function drawChanges() {
  if (!plan.changes) return;
  const { groups, dropped, fixed } = plan.changes;
  const { "cancelled earlier": earlier, ...latest } = groups;
  const listed = (kind, found) =>
    found.map(({ title, outcome }) => [[flag(kind), " ", title], outcome]);
  const findings = Object.entries(latest).flatMap(([kind, found]) =>
    listed(kind, kind === "unserved" ? found.slice(0, dropped) : found),
  );
  const tally = Object.entries(groups).map(([kind, { length }]) => length && `${number(length)} ${kind}`);
  const notes = [joined(...tally, `${counted(fixed, "stop")} done or under way`)];
  if (plan.idle.length) notes.push(`No route any more: ${plan.idle.map(({ title }) => title).join(", ")}.`);
  const section = byId("changes");
  drawFindings(section, `Changes at ${timeText(plan.now)}`, findings, notes);
  filled(section.lastChild, {}, findingRows(listed("cancelled earlier", earlier)));
  section.hidden = false;
}

function drawTotals() {
  const { vehicles, trips, late, lateness, waiting, co2 } = plan.totals;
  const { met, stated } = plan.preferences;
  const carried = (field) => plan.totals[field].map(number).join(" / ");
  const loadNames = plan.loadNames.join(" / ");
  const hasPickups = plan.totals.pickup.some(Boolean);
  const cards = [
    ["Vehicles", number(vehicles), plan.fleetSize && `of ${number(plan.fleetSize)}`],
    trips > vehicles && ["Trips", number(trips)],
    ["Served", number(plan.served), `of ${number(plan.wanted)}`],
    stated && ["Preferences met", number(met), `of ${number(stated)}`],
    plan.locked && ["Locked", number(plan.locked), plan.locked === 1 ? "stop" : "stops"],
    ["Distance", totalText(plan.distance), plan.unit],
    totalText(plan.cost) !== totalText(plan.distance) && ["Cost", totalText(plan.cost)],
    ["Delivered", carried("delivery"), loadNames],
    hasPickups && ["Picked up", carried("pickup"), loadNames],
    ["Waiting", durationText(waiting)],
    late && ["Late", latenessText(lateness), `at ${counted(late, "stop")}`],
    co2 > 0 && ["CO₂", number(co2)],
  ];
  for (const [label, value, after] of cards.filter(Boolean)) {
    const figure = html("dd", {}, value, after && [" ", small(after)]);
    byId("totals").append(div("card", html("dt", {}, label), figure));
  }
}

function drawCosts() {
  if (!plan.costs) return;
  const money = new Intl.NumberFormat("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
  const row = ([title, ...amounts]) =>
    html("tr", {}, html("th", { scope: "row" }, title), amounts.map((a) => html("td", {}, money.format(a))));
  const { parts, rows } = plan.costs;
  const table = html(
    "table",
    {},
    html("thead", {}, html("tr", {}, html("td"), parts.map((part) => html("th", { scope: "col" }, part)))),
    html("tbody", {}, rows.slice(0, -1).map(row)),
    html("tfoot", {}, row(rows.at(-1))),
  );
  byId("costs").append(html("h2", {}, "Cost"), html("div", { class: "ledger", tabindex: 0 }, table));
  byId("costs").hidden = false;
}

function drawAbridgement() {
  byId("abridged").hidden = !plan.further.length;
  byId("abridged").textContent =
    `This page lists, searches and prints ${number(plan.routes.length)} of the ` +
    `${counted(plan.totals.vehicles, "route")}. The others are only on the map and in the totals. ` +
    "A .csv or .json plan has them all.";
}

const findingRows = (findings) =>
  findings.map(([who, what]) => [html("dt", {}, who), html("dd", {}, what)]);

function drawFindings(section, title, findings, notes, count = findings.length) {
  const size = `${count > findings.length ? `the first ${number(findings.length)} of ` : ""}${number(count)}`;
  section.hidden = !findings.length;
  section.append(
    html("h2", {}, `${title} (${size})`),
    ...notes.map((note) => paragraph("", note)),
    html("dl", { class: "findings", tabindex: 0 }, findingRows(findings)),
  );
}

function drawViolationsAndUnserved() {
  byId("notes").textContent = plan.notes.join(" ");
  byId("notes").hidden = !plan.notes.length || plan.unserved.length + plan.violations.length > 0;
  const violations = plan.violations.map((fault) => [
    fault.vehicle === null ? "Plan" : `Vehicle ${fault.vehicle}`,
    fault.message,
  ]);
  const notes = plan.unserved.length ? [] : plan.notes; // They are shown only once.
  drawFindings(byId("violations"), "Violations", violations, notes, plan.totals.violations);

  const unserved = plan.unserved.map((left) => [placeTitle(left.row), left.reason]);
  drawFindings(byId("unserved"), "Not served", unserved, plan.notes, plan.totals.unserved);
  byId("unserved").classList.toggle("alert", plan.unserved.some((left) => !left.optional));
}

// Lists the preferences that are missed and the alternatives that are not needed. Neither is a fault.
function drawChoices() {
  const missed = plan.routes.flatMap(({ title, stops }) =>
    stops.flatMap(({ row, missed = [] }) => missed.map((words) => [placeTitle(row), `${words}, but has ${title}`])),
  );
  drawFindings(byId("missed"), "Missed preferences", missed, [], plan.preferences.stated - plan.preferences.met);
  const spared = plan.notNeeded.map(({ row, instead }) => [placeTitle(row), `${instead} is served instead`]);
  drawFindings(byId("not-needed"), "Not needed", spared, [], plan.totals.notNeeded);
}

function peakLoad(share) {
  const title = "Peak load, as a share of the capacity";
  return html("small", { title }, meter(share), span("share", `${Math.round(share * 100)}%`));
}

function routeButton(route, index) {
  const shares = loadsOf(route).map((load) => fullness(route, load));
  const peak = shares[0] === null ? null : most(shares);
  const faults = faultsOf(route).length;
  return html(
    "button",
    ofRoute(index, "route"),
    badge(route),
    span(
      "about",
      bold(route.title),
      small(joined(sizeText(route), distanceText(route.distance))),
      tightStops(route) && small(flag("tight", `${number(tightStops(route))} tight`)),
      lateStops(route) && small(flag("late", `${number(lateStops(route))} late`)),
      faults && html("small", { class: "fault" }, counted(faults, "violation")),
    ),
    span("figures", small(hours(route)), peak !== null && peakLoad(peak)),
  );
}
