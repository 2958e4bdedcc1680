// Each vehicle's day: its timeline under its customers' windows, and its load against capacity.

// One time axis for the whole page, from the first departure to the last finish.
const timeAxis = (() => {
  const times = plan.routes
    .flatMap((route) => [route.departure?.at, route.finish?.at])
    .filter(Number.isFinite);
  const [first, last] = times.length ? [least(times), most(times)] : [0, 1];
  const length = last - first || 1;
  const [low, high] = [first - length * 0.03, last + length * 0.03];
  const clockSteps = [5, 15, 30, 60, 120, 180, 360, 720];
  const step = plan.clock
    ? (clockSteps.find((minutes) => minutes >= length / 7) ?? 1440 * Math.ceil(length / 7 / 1440))
    : roundStep(length / (last > 1e5 ? 3 : 7));
  return {
    ticks: multiples(step, low, high),
    // Returns a time's position from 0 to 100, which is 100 for none, as at an open window's end.
    place: (moment) => (moment ? +clamp(((moment.at - low) / (high - low)) * 100, 0, 100).toFixed(2) : 100),
  };
})();

function tickText(at) {
  if (!plan.clock) return number(at);
  const [day, minutes] = [Math.floor(at / 1440), ((at % 1440) + 1440) % 1440];
  const clock = [Math.floor(minutes / 60), minutes % 60].map((n) => String(n).padStart(2, "0"));
  return clock.join(":") + (day > 0 ? `+${day}` : "");
}

const timeLabels = () =>
  div(
    "ticks",
    timeAxis.ticks.map((at) =>
      html("span", { style: `left:${timeAxis.place({ at })}%` }, tickText(at)),
    ),
  );
const timeLines = (kind, times) => shape(kind, times, (at) => `M${timeAxis.place({ at })} 0V100`);
const timeGrid = () => [
  plan.rushHours.length > 0 && shape("rush", plan.rushHours, ([from, to]) => timeBox({ at: from }, { at: to }, 0, 100)),
  timeLines("grid", timeAxis.ticks),
  plan.now && timeLines("now", [plan.now.at]),
];

function timeBox(from, to, top, bottom, narrowest = 0) {
  const left = timeAxis.place(from);
  return box(left, Math.max(timeAxis.place(to), left + narrowest), top, bottom);
}

function windowBox(stop, top, bottom) {
  const { windows } = plan.places[stop.row];
  return windows.map(([ready, due]) => timeBox(ready ?? { at: -Infinity }, due, top, bottom, 0.3)).join("");
}

// Draws a lane for each stop, with its window and its visit, and below them the vehicle's own bar.
function timeline(route) {
  const customers = customersOf(route);
  const reloads = route.stops.filter((stop) => stop.reload);
  const lane = 66 / customers.length;
  const edges = (order) => [order * lane, (order + 0.8) * lane];
  const visits = (late) =>
    customers.map((stop, order) =>
      stop.late === late ? timeBox(stop.start, stop.departure, ...edges(order), 0.4) : "",
    );
  return stretched(
    "timeline",
    timeGrid(),
    shape("window", customers, (stop, order) => windowBox(stop, ...edges(order))),
    shape("service", visits(false)),
    shape("late", visits(true)),
    shape("driving", [timeBox(route.departure, route.finish, 84, 92)]),
    shape("waiting", route.stops, (stop) => timeBox(stop.arrival, stop.start, 81, 95)),
    shape("service", customers, (stop) => timeBox(stop.start, stop.departure, 76, 100, 0.25)),
    shape("reload", reloads, (stop) => timeBox(stop.start, stop.departure, 70, 100, 0.4)),
    shape("break", route.breaks, (rest) => timeBox(rest.start, rest.end, 76, 100, 0.25)),
  );
}

// Draws a bar for each leg: what is still to be delivered, with what has been picked up on top.
function loadChart(route, dimension) {
  const loads = loadsOf(route).map((load) => load[dimension]);
  const [capacity, peak] = [route.capacity[dimension], most(loads)];
  const level = (amount) => 100 - (amount / (Math.max(capacity, peak) || 1)) * 96;
  const bar = (leg, low, high) =>
    box((leg * 100) / loads.length, ((leg + 1) * 100) / loads.length, level(high), level(low));
  const toDeliver = [loads[0]];
  for (const { reload, shipment, pickup, delivery } of route.stops) {
    const change = reload ? pickup[dimension] : shipment ? 0 : -delivery[dimension];
    toDeliver.push(toDeliver.at(-1) + change);
  }
  const limited = capacity !== null;
  const chart = stretched(
    "load",
    shape("deliveries", loads, (_, leg) => bar(leg, 0, toDeliver[leg])),
    shape("pickups", loads, (load, leg) => bar(leg, toDeliver[leg], load)),
    limited && shape("excess", loads, (load, leg) => bar(leg, capacity, Math.max(load, capacity))),
    limited && shape("capacity", [`M0 ${level(capacity)}H100`]),
  );
  const caption = `Peak ${number(peak)} ${limited ? `of ${number(capacity)}` : ""}`;
  return span("load-chart", chart, small(joined(plan.loadNames[dimension], caption)));
}

function drawDays() {
  byId("rush-key").hidden = !plan.rushHours.length;
  byId("now-key").hidden = !plan.now;
  byId("reload-key").hidden = plan.routes.every((route) => tripsOf(route) === 1);
  byId("break-key").hidden = plan.routes.every((route) => !route.breaks.length);
  byId("late-key").hidden = !plan.routes.some((route) => route.stops.some((stop) => stop.late));
  const heading = div("day axis", span(""), timeLabels(), span("loads", "Load, stop by stop"));
  const rows = plan.routes.map((route, index) => {
    const loads = plan.loadNames.map((_, k) => loadChart(route, k));
    return html("div", ofRoute(index, "day"), badge(route), timeline(route), span("loads", loads));
  });
  byId("days").append(heading, ...rows);
}
