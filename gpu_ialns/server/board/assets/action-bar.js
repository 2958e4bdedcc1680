// The bar at the foot of the page, which starts a search and shows how it goes.

import { amend, hasBegun, hasReports } from "./day.js";
import { isReadable, readForm } from "./form/sending.js";
import { html } from "./html.js";
import { lookUpAddresses, planAfresh, planAgain, stopJob } from "./searching.js";
import { state, update } from "./state.js";
import { stopWaiting } from "./waiting.js";
import { counted, joined, number } from "./words.js";

const SEARCH_SECONDS = [10, 30, 60, 300];

export function ActionBar({ isPlan }) {
  const Controls = state.job ? Watching : isPlan ? Replanning : Planning;
  const { title, action, isBarred } = mainAction(isPlan);
  // The main button is never replaced or disabled, or it would lose the focus. A double click is one.
  return html`
    <footer class="bar">
      <div class="messages">
        ${state.trouble && html`<p role="alert" class="fault">${state.trouble}</p>`}
        <p role="status" hidden=${state.trouble}>${state.job ? progressText() : state.busy || state.announcement}</p>
      </div>
      ${state.busy && html`<button class="after-a-while" onClick=${stopWaiting}>Give up</button>`}
      <${Controls} />
      <button class="primary" aria-disabled=${isBarred} onClick=${(event) => isBarred || event.detail > 1 || action()}>
        ${title}
      </button>
    </footer>`;
}

// While something stands in the way of planning, the button leads to that.
function mainAction(isPlan) {
  const button = (title, action, isReady = true) => ({
    title,
    action,
    isBarred: !isReady || Boolean(state.busy),
  });
  const errors = state.reading?.errors.length;
  const addresses = state.reading?.has_geocoder && state.reading.unmatched;
  const now = state.news.now.trim();
  if (state.job) return button(state.progress.at(-1)?.search ? "Stop, and keep the best" : "Stop", stopJob);
  if (isPlan && state.unread) return button("Ask the server again", readForm);
  if (errors) return button(`Show ${counted(errors, "error")}`, showFirstError);
  if (addresses) return button(`Look up ${counted(addresses, "address", "addresses")}`, lookUpAddresses);
  if (isPlan) return button(now ? `Re-plan from ${now}` : "Plan the rest again", planAgain, isReadable());
  if (hasBegun()) return button("Back to the plan", () => update({ view: "plan" }));
  return button(state.day ? "Plan afresh" : "Plan the routes", planAfresh, isReadable());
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
    ${hasBegun() && html`<button disabled=${!isReadable()} onClick=${planAfresh}>Forget what was driven, and plan afresh</button>`}`;
}

function Replanning() {
  const { now, keep } = state.news;
  const tell = (changes) => update({ news: { ...state.news, ...changes }, trouble: "" });
  return html`
    <label title="Once vehicles have left, enter the time. What has been driven then stays as it is.">
      Time now <input class="now" placeholder="not begun" value=${now} readonly=${hasReports()}
                      onInput=${({ target }) => tell({ now: target.value })} />
    </label>
    <label>
      <input type="checkbox" checked=${keep} onChange=${({ target }) => tell({ keep: target.checked })} /> Only add new orders
    </label>
    <${SearchTime} />`;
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
  const what = state.job.isAfresh || !hasBegun() ? "Best so far" : "Best so far for the rest of the day";
  return `${what}: cost ${number(search.cost)} with ${counted(search.vehicles, "vehicle")}${left}`;
}

function Watching() {
  const { search, roads, addresses } = state.progress.at(-1) ?? {};
  const fraction = search?.fraction ?? roads ?? addresses;
  return html`
    <${CostCurve} moments=${state.progress.flatMap((each) => each.search ?? [])} />
    <progress key=${fraction === undefined} aria-label="Progress" value=${fraction}></progress>`;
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
