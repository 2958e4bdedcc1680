// The bar at the foot of the page, which starts a search and shows how it goes.

import { amend, isOccupied } from "./day.js";
import { isReadable } from "./form/sending.js";
import { html } from "./html.js";
import { lookUpAddresses, planAfresh, planAgain, stopJob } from "./searching.js";
import { state, update } from "./state.js";
import { stopWaiting } from "./waiting.js";
import { counted, joined, number } from "./words.js";

const SEARCH_SECONDS = [10, 30, 60, 300];

export function ActionBar({ isPlan }) {
  const controls = isPlan ? html`<${Replanning} />` : html`<${Planning} />`;
  return html`
    <footer class="bar">
      <div class="messages">
        <p role="alert" class="fault">${state.trouble}</p>
        <p role="status" hidden=${state.trouble}>${state.job ? progressText() : state.busy || state.announcement}</p>
      </div>
      ${state.busy && html`<button class="after-a-while" onClick=${stopWaiting}>Give up</button>`}
      ${state.job ? html`<${Watching} />` : controls}
    </footer>`;
}

function Planning() {
  const { added = [], cancelled = [] } = state.form;
  const amended = joined(
    added.length && `${added.length} added`,
    cancelled.length && `${cancelled.length} cancelled`,
  );
  const forget = () => amend("Forgot the added and cancelled orders", { added: [], cancelled: [] });
  return html`
    ${amended && html`<span class="muted">On the board: ${amended}</span><button onClick=${forget}>Forget these</button>`}
    <${SearchTime} />
    <${PlanButton} onClick=${planAfresh}>${state.day ? "Plan afresh" : "Plan the routes"}<//>`;
}

function Replanning() {
  const { now, keep } = state.news;
  const tell = (changes) => update({ news: { ...state.news, ...changes }, trouble: "" });
  return html`
    <label title="Once vehicles have left, enter the time. What has been driven then stays as it is.">
      Time now <input class="now" placeholder="not begun" value=${now} onInput=${({ target }) => tell({ now: target.value })} />
    </label>
    <label>
      <input type="checkbox" checked=${keep} onChange=${({ target }) => tell({ keep: target.checked })} /> Only add new orders
    </label>
    <${SearchTime} />
    <${PlanButton} onClick=${planAgain}>${now.trim() ? `Re-plan from ${now}` : "Plan the rest again"}<//>`;
}

// While something stands in the way of planning, the button leads to that.
function PlanButton({ onClick, children }) {
  const errors = state.reading?.errors?.length;
  const addresses = state.reading?.has_geocoder && state.reading.unmatched;
  const button = (action, title, disabled) =>
    html`<button class="primary" disabled=${disabled || isOccupied()} onClick=${action}>${title}</button>`;
  if (errors) return button(showFirstError, `Show ${counted(errors, "error")}`);
  if (addresses) return button(lookUpAddresses, `Look up ${counted(addresses, "address", "addresses")}`);
  return button(onClick, children, !isReadable());
}

function showFirstError() {
  update({ view: "orders" });
  document.querySelector(".form-error")?.scrollIntoView({ block: "center" });
}

function SearchTime() {
  const times = SEARCH_SECONDS.filter((seconds) => seconds <= (state.reading?.seconds ?? Infinity));
  return html`
    <select aria-label="How long to search" value=${state.timeLimit}
            onChange=${({ target }) => update({ timeLimit: target.value })}>
      <option value="">Until it settles</option>
      ${times.map((seconds) => html`<option value=${seconds}>For ${seconds} seconds</option>`)}
    </select>`;
}

function progressText() {
  if (state.stopping === state.job.id) return "Stopping…";
  const { search, roads, addresses } = state.progress.at(-1) ?? {};
  if (addresses !== undefined) return "Looking up the addresses…";
  if (roads !== undefined) return "Asking for distances and times by road…";
  if (!search) return "Waiting for the server…";
  const left = search.unserved ? `, ${number(search.unserved)} not served` : "";
  return `Best so far: cost ${number(search.cost)} with ${counted(search.vehicles, "vehicle")}${left}`;
}

function Watching() {
  const { search, roads, addresses } = state.progress.at(-1) ?? {};
  const fraction = search?.fraction ?? roads ?? addresses;
  return html`
    <${CostCurve} moments=${state.progress.flatMap((each) => each.search ?? [])} />
    <progress key=${fraction === undefined} aria-label="Progress" value=${fraction}></progress>
    <button class="primary" onClick=${stopJob}>${search ? "Stop, and keep the best" : "Stop"}</button>`;
}

function CostCurve({ moments }) {
  if (!moments.length) return null;
  const costs = moments.map((moment) => moment.cost);
  const [low, high] = [Math.min(...costs), Math.max(...costs)];
  const points = costs.map((cost, index) => [
    (100 * index) / costs.length,
    (30 * (high - cost)) / (high - low || 1),
  ]);
  return html`
    <svg class="cost-curve" viewBox="0 0 100 30" preserveAspectRatio="none" role="img" aria-label="Cost against time">
      <path class="curve" d="M${points.join("L")}" />
    </svg>`;
}
