// The view "Plan".

import { commit, hasBegun, isOccupied, isOutOfDate, isPending } from "../day.js";
import { openDialog } from "../dialogs/parts.js";
import { classes, html, useMemo } from "../html.js";
import { state, update } from "../state.js";
import { counted, faultsOf, joined, number } from "../words.js";
import { keepRoutes } from "./editing.js";
import { Inspector } from "./inspector.js";
import { Lanes } from "./lanes.js";
import { RouteMap } from "./map.js";
import { News } from "./news.js";
import { chipOf, find, laneOf, locate, nameOf } from "./stops.js";

const NO_HITS = new Set();

export function PlanView() {
  const { shown } = state.day;
  const hits = useMemo(() => (state.query ? new Set(find(state.query)) : NO_HITS), [shown, state.query]);
  const chosen = locate(state.chosen);
  return html`
    <div class=${classes("plan-view", state.carried?.point && "carrying")}>
      <div class="summary">
        <${Totals} ...${shown} />
        <${Finder} hits=${hits} />
        ${shown.isSheet && html`<button disabled=${isOccupied() || !state.reading?.new_order} onClick=${startAdding}>Add an order</button>`}
      </div>
      ${isPending() && html`<${Pending} />`}
      <${Lanes} hits=${hits} />
      <div class="side">
        ${shown.hasMap && html`<${RouteMap} hits=${hits} />`}
        <aside class="card">
          ${chosen && html`<${Inspector} ...${chosen} />`}
          <${News} />
          <p id="how-to-move" class="muted">
            Drag a stop between two others, or onto a vehicle for its best place there. A finger holds it first.
            By keyboard, Space picks it up, the arrows move it, and Enter drops it.
          </p>
          <p class="muted">${shown.caption}</p>
        </aside>
      </div>
      ${state.carried?.point && html`<${Carried} ...${state.carried} stop=${locate(state.carried.key).stop} />`}
    </div>`;
}

const startAdding = () => openDialog("add", { cells: {}, faults: [] });

function Totals({
  feasible,
  violations,
  excused,
  missing,
  warnings,
  cost,
  distance,
  unit,
  served,
  wanted,
  lanes,
}) {
  const faults = joined(faultsOf({ violations, excused }), missing && `${number(missing)} not served`);
  const doubts = isPending()
    ? "Out of date"
    : warnings.length && `Check ${counted(warnings.length, "warning")}`;
  const total = (title, value, after) =>
    html`<div><dt>${title}</dt><dd>${number(value)} <small>${after}</small></dd></div>`;
  const showFault = () =>
    document.querySelector(violations ? ".lanes .fault" : ".lane")?.scrollIntoView({ block: "center" });
  return html`
    <button class=${classes("verdict", feasible ? doubts && "doubtful" : "bad")} onClick=${showFault}>
      ${feasible ? doubts || "✓ Feasible" : faults || "Not feasible"}
    </button>
    <dl class="totals">
      ${total("Cost", cost)}
      ${total("Distance", distance, unit)}
      ${total("Served", served, `of ${number(wanted)}`)}
      ${total("Vehicles", lanes.filter((lane) => lane.span).length)}
    </dl>`;
}

function Finder({ hits }) {
  function showNext(event) {
    event.preventDefault();
    const keys = [...hits];
    const chosen = keys[(keys.indexOf(state.chosen) + 1) % keys.length];
    if (!chosen) return;
    update({ chosen });
    chipOf(chosen).scrollIntoView({ block: "center" });
  }
  return html`
    <form class="finder" role="search" onSubmit=${showNext}>
      <small aria-live="polite">${state.query && `${number(hits.size)} found`}</small>
      <input type="search" placeholder="Find a customer" aria-label="Find a customer" value=${state.query}
             onInput=${({ target }) => update({ query: target.value })} />
    </form>`;
}

// Shows what the plan does not yet allow for.
function Pending() {
  const reports = Object.entries(state.news.reports).map(([vehicle, { text }]) => {
    const { [vehicle]: _, ...others } = state.news.reports;
    const withdraw = () => commit(`Withdrew that ${text}`, { news: { ...state.news, reports: others } });
    return html`<button title="Withdraw this" disabled=${isOccupied()} onClick=${withdraw}>${text} ×</button>`;
  });
  const isStale = isOutOfDate();
  return html`
    <div class="notice pending">
      <b>The plan does not yet allow for this:</b>
      ${reports}
      <span>${isStale && whatChanged()}</span>
      ${isStale && !hasBegun() && html`<button disabled=${isOccupied()} onClick=${keepRoutes}>Keep these routes</button>`}
    </div>`;
}

function whatChanged() {
  const then = JSON.parse(state.day.form);
  const more = (key) => (state.form[key]?.length ?? 0) - (then[key]?.length ?? 0);
  const amended = ["added", "cancelled"]
    .filter((key) => more(key) > 0)
    .map((key) => `${counted(more(key), "order")} ${key}.`);
  return amended.join(" ") || "The orders or vehicles have changed.";
}

function Carried({ stop, point, to }) {
  const lane = to?.before === null && laneOf(to.vehicle);
  return html`
    <div class="carried" style=${{ left: `${point[0]}px`, top: `${point[1]}px` }}>
      <b>${nameOf(stop)}</b>
      ${lane && html`<small>${lane.vehicle === null ? "Off its route" : `Best place on ${lane.title}`}</small>`}
    </div>`;
}
