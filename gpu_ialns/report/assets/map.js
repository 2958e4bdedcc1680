// The route map. It is drawn once, 1,000 units across; moving it only changes the view box.

const MAP_SIZE = 1000;
const MOST_NUMBERED_STOPS = 80; // On a larger plan, only the chosen route's stops are numbered.
const MOST_SPREAD_DOTS = 300;
const RADIUS = { stop: 10, depot: 13, left: 7 }; // in pixels

const isLocated = (row) => !plan.unlocated.includes(row);

function mapPositions() {
  const [xs, ys] = [0, 1].map((axis) => plan.points.map((point) => point[axis]));
  const [left, top] = [least(xs), most(ys)];
  const unit = (Math.max(most(xs) - left, top - least(ys)) || 1) / MAP_SIZE;
  const toMap = ([x, y]) => [(x - left) / unit, (top - y) / unit];
  return { unit, toMap, positions: plan.points.map(toMap) };
}

function routeOnMap(route, index, { positions, toMap }) {
  const stops = route.stops.map((stop) => positions[stop.row]);
  const streets = route.streets?.map(toMap);
  const [start, end] = [route.start, route.end].map((row) => plan.depots.includes(row) && positions[row]);
  const legs = streets ? [] : [start && `M${start}L${stops[0]}`, end && `M${stops.at(-1)}L${end}`].filter(Boolean);
  const line = `M${(streets ?? stops).join("L")}`;
  const markers = customersOf(route).flatMap((stop, order) => {
    const states = ["tight", "late", "done"].filter((state) => stop[state]);
    const caption = joined(`${route.title}, stop ${order + 1}`, stop.part, stop.start.text, stop.change, ...states);
    const kind = ["stop", stop.change, ...states.map((state) => `is-${state}`)].join(" ");
    const numberedDot = [svg("circle", { r: 9 }), svg("text", {}, String(order + 1))];
    const title = `${placeTitle(stop.row)}\n${caption}`;
    return isLocated(stop.row) ? new Marker(stop.row, positions, kind, title, numberedDot) : [];
  });
  // All lines lie under all markers.
  const lines = [shape("reach", [line]), shape("legs", legs), shape("line", [line])];
  const groups = [
    svg("g", ofRoute(index, "track"), lines),
    svg("g", ofRoute(index, "stops"), markers.map((marker) => marker.element)),
  ];
  return { groups, markers, extent: [start, end, ...stops, ...(streets ?? [])].filter(Boolean) };
}

// Returns the routes that the page does not list, as one path for each colour.
function furtherRoutes(positions) {
  const line = (rows) => `M${rows.map((row) => positions[row].map((n) => n.toFixed(2))).join("L")}`;
  return plan.palette.slice(0, plan.further.length).map((colour, k) => {
    const routes = plan.further.filter((_, index) => index % plan.palette.length === k);
    return filled(shape("further", routes, line), { stroke: colour }, []);
  });
}

function placesOnMap(positions) {
  const crosses = plan.unserved.filter(({ row }) => isLocated(row)).map(({ row, reason, optional }) => {
    const title = `${placeTitle(row)}\nNot served: ${reason}`;
    const cross = svg("path", { d: "M-4-4L4 4M-4 4L4-4" });
    return new Marker(row, positions, optional ? "left optional" : "left", title, cross);
  });
  const depots = plan.depots.map((row) => {
    const square = svg("rect", { x: -11, y: -11, width: 22, height: 22, rx: 5 });
    const house = svg("path", { d: "M-6 6V-1L0-6L6-1V6H2V1H-2V6Z" });
    return new Marker(row, positions, "depot", depotTitle(row), square, house);
  });
  return { crosses, depots };
}

class RouteMap {
  constructor() {
    Object.assign(this, mapPositions());
    this.element = byId("map");
    this.tracks = plan.routes.map((route, index) => routeOnMap(route, index, this));
    Object.assign(this, placesOnMap(this.positions));
    this.layers = [0, 1].map((k) => svg("g", {}, this.tracks.map((track) => track.groups[k])));
    this.tiles = plan.tiles && new TileLayer(this.toMap, this.unit);
    const places = [...this.crosses, ...this.depots].map((marker) => marker.element);
    filled(this.element, {}, [this.tiles?.element, furtherRoutes(this.positions), this.layers, places]);
    this.chosen = null;
    this.isCrowded = this.positions.length > MOST_NUMBERED_STOPS;
    this.dot = this.isCrowded ? clamp(7 / Math.sqrt(this.positions.length), 0.3, 0.55) : 1;
    this.element.classList.toggle("crowded", this.isCrowded);
    this.element.style.setProperty("--dot", this.dot);

    new ResizeObserver(() => this.fit()).observe(this.element);
    byId("zoom-in").onclick = () => this.zoom(1.6);
    byId("zoom-out").onclick = () => this.zoom(1 / 1.6);
    byId("zoom-fit").onclick = () => this.fit();
    this.listenToPointer();
    this.listenToKeys();
  }

  // Brings these positions into view. `pixel` is how many map units a pixel of the screen covers.
  fit(positions = [...this.positions, ...this.tracks.flatMap((track) => track.extent)]) {
    const { width, height } = this.element.getBoundingClientRect();
    if (!width) return;
    const [xs, ys] = [0, 1].map((axis) => positions.map((position) => position[axis]));
    this.centre = [xs, ys].map((values) => (least(values) + most(values)) / 2);
    const across = (most(xs) - least(xs)) / (width - 80);
    this.pixel = Math.max(across, (most(ys) - least(ys)) / (height - 80)) || 1;
    this.rescaled();
  }

  zoom(factor) {
    this.pixel = clamp(this.pixel / factor, 0.002, 20);
    this.rescaled();
  }

  // Spreads the markers anew: first the depots, then the chosen route's stops, then the rest.
  rescaled() {
    const sized = (markers, radius) => markers.map((marker) => [marker, radius]);
    const others = this.tracks.flatMap((track, k) => (k === this.chosen ? [] : track.markers));
    const small = [...sized(others, RADIUS.stop * this.dot), ...sized(this.crosses, RADIUS.left)];
    const isFew = small.length <= MOST_SPREAD_DOTS;
    if (!isFew) for (const marker of others) marker.stepAside([0, 0]);
    const large = sized(this.tracks[this.chosen]?.markers ?? [], RADIUS.stop);
    spread([...sized(this.depots, RADIUS.depot), ...large, ...(isFew ? small : [])], this.pixel);
    this.move(0, 0);
  }

  move(right, down) {
    const { width, height } = this.element.getBoundingClientRect();
    this.centre = [this.centre[0] + right * this.pixel, this.centre[1] + down * this.pixel];
    const size = [width * this.pixel, height * this.pixel];
    const corner = this.centre.map((middle, axis) => middle - size[axis] / 2);
    this.element.setAttribute("viewBox", [...corner, ...size].join(" "));
    this.element.style.setProperty("--pixel", this.pixel);
    this.tiles?.show(corner, size, this.pixel);

    const length = roundStep(50 * this.pixel * this.unit);
    byId("scale").textContent = number(length) + (plan.geographic ? " km" : "");
    byId("scale").style.width = `${length / this.unit / this.pixel}px`;
  }

  // Brings a route to the front, and close enough to read its numbers.
  show(index) {
    this.chosen = index;
    for (const [k, group] of this.tracks[index]?.groups.entries() ?? []) this.layers[k].append(group);
    this.fit(this.tracks[index]?.extent);
  }

  centreOn(row) {
    if (!this.positions[row] || !isLocated(row)) return;
    this.centre = this.positions[row];
    this.move(0, 0);
  }

  listenToPointer() {
    let last = null;
    let dragged = 0;
    this.element.onpointerdown = (event) => {
      [last, dragged] = [event, 0];
    };
    this.element.onpointermove = (event) => {
      if (!event.buttons || event.pointerId !== last?.pointerId) return;
      const [right, down] = [last.clientX - event.clientX, last.clientY - event.clientY];
      dragged += Math.hypot(right, down);
      last = event;
      this.move(right, down);
    };
    // The click that ends a drag does not choose a route.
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
