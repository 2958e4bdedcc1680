// What the planner has entered, and how the server read it.

const byId = (id) => document.getElementById(id);
const named = (name) => document.querySelector(`[name=${name}]`);

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function show(id, ...children) {
  byId(id).replaceChildren(...children);
  byId(id).hidden = !children.length;
}

// The server lists the fields. These are plainer titles for some of them.
const FIELD_TITLES = {
  id: "order id",
  type: "kind of stop",
  lat: "latitude",
  lon: "longitude",
  ready: "earliest time",
  due: "latest time",
  window: "time window",
  service: "time at the stop",
  position: "first or last",
  after: "after which order",
  "shift start": "Leaves from",
  "shift end": "Back by",
};
// Messages name the command line's flags. These are the boxes that stand for them.
const BOXES = {
  "--speed": "“Speed”",
  "--traffic": "“Rush hours”",
  "--depot-at": "“The depot's position”",
  "--depot": "“The depot's id”",
  "--day": "“Which day”",
  "--sheet": "“Which tab”",
  "--times": "“Plain numbers are”",
  "--encoding": "“Text encoding”",
  "--capacity": "“Capacity”",
  "--vehicles": "“How many”",
  "--preference-cost": "“The price of missing a territory”",
  "--fleet": "“Vehicles”",
  "--column": "the lists under the headings",
};
const SEARCH_SECONDS = [10, 30, 60, 300];

const form = { orders: null, fleet: null, columns: {}, loads: [], vehicles: [{}] };

function withoutFlags(message) {
  return message
    .replace(/(, or|\. Or give) road (times|travel) with --.*? or --matrix|, or else --.*? or --matrix/, "")
    .replace(/(like|with) --column \S+=HEADING/, "with --column")
    .replace("shown, use --ignore", "shown, use --column")
    .replace(/(--depot-at) LAT,LON|(--depot) ID/g, "$1$2")
    .replace(/--[a-z-]+/g, (flag) => BOXES[flag] ?? flag);
}

async function encoded(file) {
  const reader = new FileReader();
  await new Promise((resolve, reject) => {
    reader.onload = resolve;
    reader.onerror = () => reject(new Error(`${file.name} cannot be read.`));
    reader.readAsDataURL(file);
  });
  return { name: file.name, data: reader.result.split("base64,")[1] ?? "" };
}

// Returns each heading of a sheet of vehicles, with its title and an example.
function vehicleColumns() {
  const times = byId("vehicles").dataset.times.split(",");
  const capacities = form.loads.map((load) => [`capacity: ${load}`, `Capacity in ${load}`, "no limit"]);
  return [
    ["type", "Name", "such as van"],
    ["count", "How many", "as needed"],
    ...(capacities.length ? capacities : [["capacity", "Capacity", "no limit"]]),
    ...times.map((heading) => [heading, FIELD_TITLES[heading] ?? heading, "any time"]),
  ];
}

function vehicleSheet() {
  const headings = vehicleColumns().map(([heading]) => heading);
  const rows = form.vehicles.map((kind) => headings.map((heading) => kind[heading] ?? ""));
  const filled = rows.filter((cells) => cells.some(Boolean));
  const line = (cells) => cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(",") + "\n";
  return filled.length ? new File([headings, ...filled].map(line), "vehicles") : null;
}

async function entered() {
  const sheet = vehicleSheet();
  const values = { orders: form.orders, fleet: form.fleet ?? (sheet && (await encoded(sheet))) };
  if (Object.keys(form.columns).length) values.columns = form.columns;
  for (const { name, type, value, checked } of document.querySelectorAll("[name]:is(input, select)")) {
    if (type === "checkbox") values[name] = checked;
    else if (!value.trim()) continue;
    else if (name === "depot_at") values[name] = value.trim().split(/[,; ]+/).map(Number);
    else values[name] = type === "number" || name === "time_limit" ? Number(value) : value.trim();
  }
  return values;
}

function chooseField(column, field) {
  for (const [key, heading] of Object.entries(form.columns)) {
    if (heading === column.heading) delete form.columns[key];
  }
  if (field) form.columns[field] = column.heading;
  else form.columns[column.field] = null;
}

function showColumns({ columns = [], fields = [] }) {
  const focused = document.activeElement.ariaLabel;
  const cards = columns.map((column) => {
    const options = fields.map((field) => new Option(FIELD_TITLES[field] ?? field.replaceAll("_", " "), field));
    const choice = element("select", { ariaLabel: column.heading }, new Option("only shown", ""), ...options);
    choice.value = column.field;
    choice.onchange = () => chooseField(column, choice.value);
    const cells = column.cells.map((cell) => element("small", {}, cell || "–"));
    const className = column.field ? "column" : "column unused";
    return element("div", { className }, element("b", {}, column.heading), choice, ...cells);
  });
  byId("columns").replaceChildren(...cards);
  byId("reading").hidden = !form.orders;
  byId("columns-hint").hidden = !cards.length;
  [...byId("columns").querySelectorAll("select")].find((each) => each.ariaLabel === focused)?.focus();
}

function showVehicles() {
  const input = (kind, [heading, title, placeholder]) => {
    const box = element("input", { value: kind[heading] ?? "", placeholder });
    box.oninput = () => (kind[heading] = box.value.trim());
    return element("label", { className: "field" }, title, box);
  };
  const row = (kind) => element("div", { className: "fields" }, ...vehicleColumns().map((c) => input(kind, c)));
  show("vehicles", ...(form.fleet ? [] : form.vehicles.map(row)));
  byId("add-vehicles").hidden = Boolean(form.fleet);
  byId("drop-fleet").hidden = !form.fleet;
}

function showSearchTimes(most) {
  if (named("time_limit").length) return;
  const times = SEARCH_SECONDS.filter((seconds) => seconds <= most);
  const options = times.map((seconds) => new Option(`for ${seconds} seconds`, seconds));
  named("time_limit").append(new Option("until the plan settles", ""), ...options);
}

// Shows how the sheet was read. Returns whether the vehicles' columns changed, which needs a reread.
function showReading(found) {
  const loads = found.loads ?? [];
  const hasChanged = String(loads) !== String(form.loads);
  form.loads = loads;
  if (hasChanged) showVehicles();
  showColumns(found);
  showSearchTimes(found.seconds);
  const hasOwn = found.has_fleet || !found.columns;
  byId("fleet-hint").textContent = hasOwn
    ? "The file has its own vehicles. Any that you enter here replace them."
    : "Leave a box empty for no limit.";
  byId("speed-title").textContent = found.roads
    ? "Speed in km/h or mph, to use straight lines and not roads"
    : "Speed in km/h or mph, along straight lines";
  const items = (texts = []) => texts.map((text) => element("li", {}, withoutFlags(text)));
  show("error", ...(found.error ? [withoutFlags(found.error)] : []));
  show("warnings", ...(found.warnings?.length ? [element("ul", {}, ...items(found.warnings))] : []));
  show("notes", ...(found.error ? [] : items([`${found.orders} orders.`, ...found.notes])));
  if (/--(depot|day|sheet|times|encoding)/.test([found.error, found.warnings])) byId("further").open = true;
  byId("fleet-step").hidden = byId("plan-step").hidden = false;
  byId("plan").disabled = Boolean(found.error);
  return hasChanged;
}
