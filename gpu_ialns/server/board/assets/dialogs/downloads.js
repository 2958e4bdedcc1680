import { isPending, planAsMade } from "../day.js";
import { html } from "../html.js";
import { request } from "../server.js";
import { state } from "../state.js";
import { whileBusy } from "../waiting.js";
import { Frame, openDialog } from "./parts.js";

// Each is the end of its file's name, by which the server knows it too.
const FILES = [
  ["drivers.zip", "Drivers' pages", "One for each phone, with what has changed on top"],
  ["plan.html", "Report", "The map, timelines, and sheets to print"],
  ["plan.xlsx", "Excel", "Every stop, with its times and loads"],
  ["plan.csv", "CSV", "The same, as text"],
  ["orders.xlsx", "Orders", "Your sheet, with what was added, cancelled and looked up"],
  ["plan.json", "JSON", "For programs, and for re-planning elsewhere"],
  ["plan.png", "Picture", "The map"],
  ["plan.geojson", "GeoJSON", "For mapping programs"],
];
const KEEP_MS = 60_000;

function download(file) {
  return whileBusy("Writing the file…", async (signal) => {
    const content = await request("page/download", { body: { ...planAsMade(), file }, signal });
    const href = URL.createObjectURL(content);
    const name = `${state.day.shown.name || "day"}-${file}`;
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEEP_MS);
  });
}

/** Hands over the pages at once, unless the dialog has something to say of the plan first. */
export function downloadDriversPages() {
  const { violations, excused } = state.day.shown;
  if (isPending() || violations > excused) openDialog("download");
  else download("drivers.zip");
}

export function Downloads() {
  const { files, feasible } = state.day.shown;
  const button = ([file, title, about]) => html`
    <button type="button" class="hit" disabled=${Boolean(state.job)} onClick=${() => download(file)}>
      <b>${title}</b><small>${about}</small>
    </button>`;
  return html`
    <${Frame} title="Download">
      ${isPending() && html`<p class="notice">The plan is out of date. These files have it as it was made.</p>`}
      ${!feasible && html`<p class="notice">The plan breaks a rule, or leaves an order out.</p>`}
      <div class="files">${FILES.filter(([file]) => files.includes(file)).map(button)}</div>
    <//>`;
}
