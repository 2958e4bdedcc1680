// The chosen stop, and what can be done with it.

import { isOccupied } from "../day.js";
import { openDialog } from "../dialogs/parts.js";
import { html } from "../html.js";
import { state, update } from "../state.js";
import { joined } from "../words.js";
import { cancelOrder, moveStop, pinAt } from "./editing.js";
import { keyOf, lanes, nameOf } from "./stops.js";

export function Inspector({ lane, stop }) {
  const isOver =
    stop.flags.includes("done") ||
    stop.flags.includes("cancelled") ||
    state.form.cancelled?.includes(stop.id);
  const isUnplaced = stop.pin && !stop.point;
  const when = stop.time && `${lane.title}, at ${stop.time}`;
  const cancel = html`<button disabled=${isOccupied()} onClick=${() => cancelOrder(stop)}>Cancel this order</button>`;
  return html`
    <section class="inspector" aria-label="The chosen stop">
      <div class="heading">
        <h2>${nameOf(stop)} ${stop.flags.map((flag) => html`<span class="flag ${flag}">${flag}</span> `)}</h2>
        <button aria-label="Close" onClick=${() => update({ chosen: null, placing: null })}>×</button>
      </div>
      <p class="muted">${joined(stop.name && stop.id, ...stop.details)}</p>
      <p>${joined(when, `wanted ${stop.window}`, ...stop.remarks)}</p>
      ${stop.reason && html`<p class=${stop.faulty ? "fault" : "muted"}>Not served: ${stop.reason}</p>`}
      ${stop.pin && html`<${Pin} stop=${stop} />`}
      <div class="buttons">
        ${!stop.fixed && !isUnplaced && html`<${MoveTo} stop=${stop} />`}
        ${!isOver && state.day.shown.isSheet && cancel}
      </div>
    </section>`;
}

// On a long list, choosing a vehicle is easier than dragging to it.
function MoveTo({ stop }) {
  const move = ({ target }) => moveStop(keyOf(stop), { vehicle: Number(target.value) || null });
  const option = ({ vehicle, title }) => html`<option value=${vehicle ?? 0}>${title}</option>`;
  return html`
    <select aria-label="Move to" value="" disabled=${isOccupied()} onChange=${move}>
      <option value="" hidden>Move to…</option>
      ${lanes()
        .filter((lane) => !lane.broken)
        .map(option)}
    </select>`;
}

function Pin({ stop }) {
  const { doubt, matched } = stop.pin;
  const isPlacing = state.placing === keyOf(stop);
  const button = (title, action) =>
    html`<button disabled=${isOccupied()} onClick=${action}>${title}</button>`;
  return html`
    <p class=${doubt ? "warning" : "muted"}>${doubt || (matched && `Matched to ${matched}.`)} ${stop.point && "Its pin can be dragged."}</p>
    <div class="buttons">
      ${doubt && stop.point && button("The pin is right", () => pinAt(stop, stop.point))}
      ${!stop.point && button(isPlacing ? "Click its place on the map" : "Put it on the map", () => update({ placing: isPlacing ? null : keyOf(stop) }))}
      ${button("Type its position", () => openDialog("position", { stop, typed: "" }))}
    </div>`;
}
