// A lane for each vehicle, with its stops in order.

import { isOccupied } from "../day.js";
import { openDialog } from "../dialogs/parts.js";
import { classes, html, useMemo } from "../html.js";
import { state, update } from "../state.js";
import { counted, joined, number } from "../words.js";
import { toggleLock } from "./editing.js";
import { onStopKey, putBack } from "./keyboard.js";
import { keyOf, locate, nameOf, ordersOf, titleOf } from "./stops.js";

export function Lanes({ hits }) {
  const { lanes, unit, now } = state.day.shown;
  const { carried, chosen, form, locked } = state;
  const shared = { unit, hits, now: now?.at, ...timeAxis(lanes, now) };
  const cancelled = useMemo(newlyCancelled, [form.cancelled, state.day.form]);
  const chosenLane = locate(chosen)?.lane;
  const lane = (each) => html`
    <${Lane} key=${each.vehicle ?? 0} lane=${each} ...${shared} cancelled=${cancelled}
             chosen=${each === chosenLane ? chosen : null}
             isCarrying=${each === chosenLane && Boolean(carried)}
             before=${carried?.to?.vehicle === each.vehicle ? carried.to.before : undefined}
             isLocked=${locked.includes(each.vehicle)} />`;
  return html`
    <section class=${classes("lanes", state.job && "occupied")} aria-label="Routes"
             onKeyDown=${onStopKey} onFocusOut=${putBack}>
      ${lanes.map(lane)}
    </section>`;
}

/** Returns the ids that have been cancelled since the plan was made. */
function newlyCancelled() {
  const { cancelled = [] } = JSON.parse(state.day.form);
  return (state.form.cancelled ?? []).filter((id) => !cancelled.includes(id));
}

// Its ends are rounded, since a change in them redraws every lane.
function timeAxis(lanes, now) {
  const times = [...lanes.flatMap((lane) => lane.span ?? []), ...(now ? [now.at] : [])];
  const [first, last] = [Math.min(...times), Math.max(...times)];
  const step = 2 ** Math.round(Math.log2((last - first || 1) / 8));
  return { from: step * Math.floor(first / step), until: step * Math.ceil(last / step) };
}

// With a thousand stops, only the lanes whose facts have changed may be drawn again.
const Lane = (facts) => useMemo(() => drawnLane(facts), Object.values(facts));

function drawnLane(facts) {
  const { lane, before } = facts;
  const kind = classes(
    "lane",
    lane.vehicle === null && "unserved",
    before !== undefined && "target",
    before === null && "anywhere",
  );
  let order = 0;
  const chips = lane.stops.map((stop, index) => chip(facts, stop, index, stop.reload ? 0 : ++order));
  return html`
    <article class=${kind} data-vehicle=${lane.vehicle ?? 0} style=${{ "--route": lane.colour }} aria-label=${lane.title}>
      ${lane.vehicle === null ? unservedHeading(lane) : heading(facts)}
      ${chips.length > 0 && html`<div class="chips">${chips}</div>`}
      ${lane.faults.map((fault) => html`<p class="fault">${fault}</p>`)}
    </article>`;
}

const unservedHeading = ({ title, stops }) => html`
  <div class="lane-heading">
    <h3>${title}</h3>
    <small class="about">${stops.length ? counted(stops.length, "order") : "None. Drop a stop here to take it off its route."}</small>
  </div>`;

function heading(facts) {
  const { lane, unit, isLocked } = facts;
  const about = lane.span
    ? joined(counted(ordersOf(lane).length, "stop"), `${number(lane.distance)} ${unit}`.trim(), lane.hours)
    : "No route";
  const report = () => openDialog("report", { lane, what: "late", minutes: "", stop: 0 });
  const unlessOccupied = (action) => () => isOccupied() || action();
  const actions = html`
    <button aria-pressed=${isLocked} title="A locked route stays as it is when you plan again"
            onClick=${unlessOccupied(() => toggleLock(lane))}>${isLocked ? "Locked" : "Lock"}</button>
    <button onClick=${unlessOccupied(report)}>Late or broken</button>`;
  return html`
    <div class="lane-heading">
      <span class="badge">${lane.vehicle}</span>
      <div class="about">
        <h3>${lane.title} ${lane.delay && html`<span class="flag late">${lane.delay} late</span>`}</h3>
        <small>${about}</small>
      </div>
      ${lane.span && timeline(facts)}
      ${typeof lane.fullness === "number" && peakLoad(lane.fullness)}
      <div class="buttons">${lane.broken ? html`<span class="flag late">broken down</span>` : actions}</div>
    </div>`;
}

const peakLoad = (share) => html`
  <small class="peak" title="Peak load, as a share of the capacity">
    ${Math.round(100 * share)}%
    <span class=${classes("meter", share > 1 + 1e-9 && "over")}><i style=${{ width: `${100 * Math.min(share, 1)}%` }}></i></span>
  </small>`;

function timeline({ lane, from, until, now }) {
  const x = (time) => (100 * (time - from)) / (until - from || 1);
  const box = ([start, end], top) =>
    `M${x(start)} ${top}H${Math.max(x(end), x(start) + 0.6)}V${100 - top}H${x(start)}Z`;
  const shape = (kind, spans, top) =>
    html`<path class=${kind} d=${spans.map((span) => box(span, top)).join("")} />`;
  const spansOf = (isWanted) => lane.stops.filter(isWanted).map((stop) => stop.span);
  return html`
    <svg class="timeline" viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
      ${shape("driving", [lane.span], 42)}
      ${shape(
        "service",
        spansOf((stop) => !stop.reload),
        15,
      )}
      ${shape(
        "reload",
        spansOf((stop) => stop.reload),
        15,
      )}
      ${shape(
        "late",
        spansOf((stop) => stop.flags.includes("late")),
        0,
      )}
      ${shape("break", lane.breaks, 15)}
      ${now !== undefined && html`<path class="now" d="M${x(now)} 0V100" />`}
    </svg>`;
}

function chip({ lane, chosen, isCarrying, before, hits, cancelled }, stop, index, order) {
  const gap = classes(
    before === index && "gap-before",
    before === lane.stops.length && before === index + 1 && "gap-after",
  );
  if (stop.reload) {
    return html`<span key=${index} class=${classes("chip reloading", gap, stop.fixed && "is-fixed")}><b>Reload</b><small>${stop.time}</small></span>`;
  }
  const key = keyOf(stop);
  const flags = [
    ...new Set([
      ...stop.flags,
      cancelled.includes(stop.id) && "cancelled",
      stop.pin?.doubt && stop.point && "doubtful",
    ]),
  ].filter(Boolean);
  const kind = classes(
    ...["chip", gap, ...flags.map((flag) => `is-${flag}`)],
    ...[stop.fixed && "is-fixed", stop.faulty && "is-faulty", hits.has(key) && "is-found"],
    key === chosen && (isCarrying ? "is-carried" : "is-chosen"),
  );
  const choose = () => update({ chosen: key });
  return html`
    <button key=${key} class=${kind} data-stop=${key} title=${titleOf(stop)} aria-describedby="how-to-move"
            tabindex=${key === chosen || (!chosen && order === 1) ? 0 : -1} onFocus=${choose} onClick=${choose}>
      <b>${nameOf(stop)}</b>
      <small>${stop.time ? html`<i>${order}</i> ${joined(stop.time, flags[0])}` : (flags[0] ?? stop.window)}</small>
    </button>`;
}
