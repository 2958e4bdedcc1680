// Asking the server, watching the search, and handing over the plan.

const DOWNLOADS = {
  html: "Page with the map",
  xlsx: "Excel",
  csv: "CSV",
  zip: "Drivers' pages",
  png: "Picture",
  geojson: "GeoJSON",
  json: "JSON",
};

async function ask(path, signal) {
  const token = byId("token").value.trim();
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  const body = JSON.stringify(await entered());
  const reply = await fetch(path, { method: "POST", headers, body, signal }).catch((error) => {
    throw signal.aborted ? error : new Error("The server does not answer.");
  });
  if (reply.status === 401) byId("access").hidden = false;
  if (reply.ok) return reply;
  const { error } = await reply.json().catch(() => ({ error: `The server answered ${reply.status}.` }));
  throw new Error(reply.status === 401 ? "Enter the server's token, above." : error);
}

async function* linesOf(reply) {
  const reader = reply.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const lines = (rest + part.value).split("\n");
    rest = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}

function showProgress(text, fraction) {
  byId("watching").hidden = false;
  byId("status").textContent = text;
  if (fraction === undefined) byId("progress").removeAttribute("value");
  else byId("progress").value = fraction;
}

function showSearch(history) {
  const { cost, vehicles, unserved, fraction, seconds } = history.at(-1);
  const figure = cost.toLocaleString(undefined, { maximumFractionDigits: 1 });
  const left = unserved ? `, ${unserved} not served` : "";
  showProgress(`Best so far: cost ${figure} with ${vehicles} vehicle${vehicles === 1 ? "" : "s"}${left}`, fraction);
  const costs = history.map((moment) => moment.cost);
  const [low, high] = [Math.min(...costs), Math.max(...costs)];
  const point = (moment) => [(100 * moment.seconds) / (seconds || 1), (30 * (high - moment.cost)) / (high - low || 1)];
  byId("costs").setAttribute("points", history.map(point).join(" "));
}

function clearPlan() {
  for (const link of byId("downloads").querySelectorAll("a")) URL.revokeObjectURL(link.href);
  show("downloads");
  byId("costs").removeAttribute("points");
  byId("result").hidden = byId("watching").hidden = byId("cancel").hidden = true;
}

function showPlan({ files, notes }) {
  const links = Object.entries(files).map(([name, data]) => {
    const suffix = name.split(".").at(-1);
    const bytes = Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0));
    const href = URL.createObjectURL(new Blob([bytes], { type: suffix === "html" ? "text/html" : "" }));
    if (suffix === "html") Object.assign(byId("result"), { src: href, hidden: false });
    return element("a", { href, download: name }, DOWNLOADS[suffix]);
  });
  showProgress(["Done.", ...notes].join(" "), 1);
  show("downloads", element("b", { className: "check" }, "Download"), ...links);
  byId("plan-step").scrollIntoView({ behavior: "smooth" });
}

async function planRoutes(signal) {
  const history = [];
  show("error");
  showProgress("Waiting for its turn…");
  byId("cancel").hidden = false;
  for await (const update of linesOf(await ask("page/plan", signal))) {
    if (update.error) throw new Error(update.error);
    if (update.plan) return showPlan(update.plan);
    if (update.search) showSearch((history.push(update.search), history));
    else if (update.writing) showProgress("Drawing the plan…");
    else showProgress("Asking for distances and times by road…", update.roads);
  }
  throw new Error("The server stopped before the plan was ready.");
}

async function readSheet(signal) {
  while (showReading(await (await ask("page/read", signal)).json()));
}
