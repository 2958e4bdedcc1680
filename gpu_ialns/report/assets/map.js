// The route map. It is drawn once, 1,000 units across; moving it only changes the view box.

const MAP_SIZE = 1000;
const MOST_NUMBERED_STOPS = 80; // on a larger plan, only the chosen route's stops are numbered

function mapPositions() {
  const [xs, ys] = [0, 1].map((axis) => plan.points.map((point) => point[axis]));
  const [left, top] = [least(xs), most(ys)];
  const unit = (Math.max(most(xs) - left, top - least(ys)) || 1) / MAP_SIZE;
  return { unit, positions: plan.points.map(([x, y]) => [(x - left) / unit, (top - y) / unit]) };
}

// Marks keep their size on screen at any zoom, through the --pixel variable.
const mark = (position, kind, title, ...shapes) =>
  svg(
    "g",
    { transform: `translate(${position})` },
    svg("g", { class: `mark ${kind}` }, svg("title", {}, title), shapes),
  );

function routeOnMap(route, index, positions) {
  const stops = route.stops.map((stop) => positions[stop.row]);
  const legs = [`M${positions[route.start]}L${stops[0]}`];
  if (route.end !== null) legs.push(`M${stops.at(-1)}L${positions[route.end]}`);
  const line = `M${stops.join("L")}`;
  const marks = route.stops.map((stop, order) =>
    mark(
      stops[order],
      "stop",
      `${placeTitle(stop.row)}\n${vehicleTitle(route)}, stop ${order + 1}, ${timeText(stop.start)}`,
      svg("circle", { r: 9 }),
      svg("text", {}, String(order + 1)),
    ),
  );
  return svg(
    "g",
    ofRoute(index, "track"),
    shape("reach", [line]),
    shape("legs", legs),
    shape("line", [line]),
    marks,
  );
}

function placesOnMap(positions) {
  const crosses = plan.unserved.map(({ row, reason, optional }) =>
    mark(
      positions[row],
      optional ? "left optional" : "left",
      `${placeTitle(row)}\nNot served: ${reason}`,
      svg("path", { d: "M-4-4L4 4M-4 4L4-4" }),
    ),
  );
  const depots = plan.depots.map((row) =>
    mark(
      positions[row],
      "depot",
      depotTitle(row),
      svg("rect", { x: -11, y: -11, width: 22, height: 22, rx: 5 }),
      svg("path", { d: "M-6 6V-1L0-6L6-1V6H2V1H-2V6Z" }),
    ),
  );
  return [...crosses, ...depots];
}

class RouteMap {
  constructor() {
    Object.assign(this, mapPositions());
    this.element = byId("map");
    this.tracks = plan.routes.map((route, index) => routeOnMap(route, index, this.positions));
    this.layer = svg("g", {}, this.tracks);
    filled(this.element, {}, [this.layer, placesOnMap(this.positions)]);
    this.element.classList.toggle("crowded", this.positions.length > MOST_NUMBERED_STOPS);
    this.element.style.setProperty("--dot", clamp(7 / Math.sqrt(this.positions.length), 0.3, 0.55));

    new ResizeObserver(() => this.fit()).observe(this.element);
    byId("zoom-in").onclick = () => this.zoom(1.6);
    byId("zoom-out").onclick = () => this.zoom(1 / 1.6);
    byId("zoom-fit").onclick = () => this.fit();
    this.listenToPointer();
    this.listenToKeys();
  }

  // `pixel` is how many map units one pixel of the screen covers.
  fit(positions = this.positions) {
    const { width, height } = this.element.getBoundingClientRect();
    if (!width) return;
    const [xs, ys] = [0, 1].map((axis) => positions.map((position) => position[axis]));
    this.centre = [xs, ys].map((values) => (least(values) + most(values)) / 2);
    const across = (most(xs) - least(xs)) / (width - 80);
    this.pixel = Math.max(across, (most(ys) - least(ys)) / (height - 80)) || 1;
    this.move(0, 0);
  }

  zoom(factor) {
    this.pixel = clamp(this.pixel / factor, 0.002, 20);
    this.move(0, 0);
  }

  move(right, down) {
    const { width, height } = this.element.getBoundingClientRect();
    this.centre = [this.centre[0] + right * this.pixel, this.centre[1] + down * this.pixel];
    const size = [width * this.pixel, height * this.pixel];
    const corner = this.centre.map((middle, axis) => middle - size[axis] / 2);
    this.element.setAttribute("viewBox", [...corner, ...size].join(" "));
    this.element.style.setProperty("--pixel", this.pixel);

    const length = roundStep(50 * this.pixel * this.unit);
    byId("scale").textContent = number(length) + (plan.geographic ? " km" : "");
    byId("scale").style.width = `${length / this.unit / this.pixel}px`;
  }

  // Brings a route to the front, and close enough to read its numbers.
  show(index) {
    if (index !== null) this.layer.append(this.tracks[index]);
    const route = plan.routes[index];
    const rows = route && [route.start, route.end ?? route.start, ...route.stops.map((s) => s.row)];
    this.fit(rows?.map((row) => this.positions[row]));
  }

  listenToPointer() {
    let last = null;
    let dragged = 0;
    this.element.onpointerdown = (event) => ([last, dragged] = [event, 0]);
    this.element.onpointermove = (event) => {
      if (!event.buttons || event.pointerId !== last?.pointerId) return;
      const [right, down] = [last.clientX - event.clientX, last.clientY - event.clientY];
      dragged += Math.hypot(right, down);
      last = event;
      this.move(right, down);
    };
    // The click that ends a drag is no choice of a route.
    this.element.onclick = (event) => dragged > 5 && event.stopPropagation();
    this.element.onwheel = (event) => {
      if (!event.ctrlKey) return; // a plain wheel scrolls the page; a pinch comes with Ctrl
      event.preventDefault();
      this.zoom(Math.exp(-clamp(event.deltaY, -30, 30) / 100));
    };
  }

  listenToKeys() {
    const actions = {
      ArrowLeft: () => this.move(-60, 0),
      ArrowRight: () => this.move(60, 0),
      ArrowUp: () => this.move(0, -60),
      ArrowDown: () => this.move(0, 60),
      "+": () => this.zoom(1.6),
      "-": () => this.zoom(1 / 1.6),
    };
    this.element.onkeydown = (event) => {
      if (!(event.key in actions) || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      actions[event.key]();
    };
  }
}
