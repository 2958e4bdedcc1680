// Draws the page from the state, whenever that changes.

import { redo, undo } from "./day.js";
import { takeDrops } from "./form/files.js";
import { keepReading } from "./form/sending.js";
import { html, render } from "./html.js";
import { Page } from "./page.js";
import { listenForDrags } from "./plan/dragging.js";
import { keepStreets } from "./plan/streets.js";
import { followJob } from "./searching.js";
import { state, watch } from "./state.js";
import { restore } from "./storage.js";

const draw = () => render(html`<${Page} />`, document.body);

function undoByKeys(event) {
  const isOurs = state.view === "plan" && !state.dialog && !event.target.matches("input");
  if (!isOurs || !(event.ctrlKey || event.metaKey)) return;
  const action = { z: event.shiftKey ? redo : undo, y: redo }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}

await restore();
watch(draw);
draw();
keepReading();
keepStreets();
followJob();
listenForDrags();
takeDrops();
document.addEventListener("keydown", undoByKeys);
