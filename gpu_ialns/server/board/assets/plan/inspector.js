// The chosen stop, and what can be done with it.

import { isOccupied } from "../day.js";
import { openDialog } from "../dialogs/parts.js";
import { html } from "../html.js";
import { state, update } from "../state.js";
import { joined } from "../words.js";
import { cancelOrder, moveStop, pinAt } from "./editing.js";
import { chipOf, keyOf, lanes, nameOf } from "./stops.js";

export function Inspector({ lane, stop }) {
  const isOver =
    stop.flags.includes("done") ||
    stop.flags.includes("cancelled") ||
    state.form.cancelled?.includes(stop.id);
  const isUnplaced = stop.pin && !stop.point;
  const when = stop.time && `${lane.title}, at ${stop.time}`;
  const cancelIt = () => {
    chipOf(keyOf(stop)).focus(); // This button is about to go.
    cancelOrder(stop);
  };
  const cancel = html`<button disabled=${isOccupied()} onClick=${cancelIt}>Cancel this order</button>`;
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
        ${!isOver && stop.isOrder && state.day.shown.isSheet && cancel}
      </div>
    </section>`;
}

// On a long list, choosing a vehicle is easier than dragging to it.
function MoveTo({ stop }) {
  const move = (event) => {
    event.preventDefault();
    moveStop(keyOf(stop), { vehicle: Number(state.moveTo) || null });
  };
  const open = lanes().filter((lane) => !lane.broken);
  const value = open.some(({ vehicle }) => String(vehicle ?? 0) === state.moveTo) ? state.moveTo : "";
  return html`
    <form onSubmit=${move}>
      <select aria-label="Move to" value=${value} onChange=${({ target }) => update({ moveTo: target.value })}>
        <option value="" hidden>Move to…</option>
        ${open.map(({ vehicle, title }) => html`<option value=${vehicle ?? 0}>${title}</option>`)}
      </select>
      <button disabled=${isOccupied() || !value}>Move</button>
    </form>`;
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
