// What the dialogs share.

import { hasReports, isOutOfDate } from "../day.js";
import { html } from "../html.js";
import { state, update } from "../state.js";
import { stopWaiting } from "../waiting.js";

export function openDialog(kind, values = {}) {
  // The time of the last re-planning may be hours old, so it is asked for anew.
  const isFresh = hasReports() || !state.day?.shown.now || isOutOfDate();
  update({ dialog: { kind, now: isFresh ? state.news.now : "", ...values }, trouble: "" });
}

export const enter = (values) => update({ dialog: { ...state.dialog, ...values }, trouble: "" });

export function closeDialog() {
  stopWaiting();
  update({ dialog: null, trouble: "" });
}

/** A dialog's title, content and buttons. With no `action`, it can only be closed. */
export function Frame({ title, action, onSubmit, children }) {
  const submit = (event) => {
    event.preventDefault();
    onSubmit();
  };
  return html`
    <form onSubmit=${submit}>
      <h2 id="dialog-title">${title}</h2>
      ${children}
      ${state.trouble && html`<p class="fault" role="alert">${state.trouble}</p>`}
      <div class="buttons">
        <span class="muted">${state.busy}</span>
        <button type="button" onClick=${closeDialog}>${action ? "Cancel" : "Close"}</button>
        ${action && html`<button class="primary" disabled=${Boolean(state.busy)}>${action}</button>`}
      </div>
    </form>`;
}

const someTime = () => state.day.shown.lanes.find((lane) => lane.span)?.stops[0].time ?? "10:30";

export const TimeNow = ({ required }) => html`
  <label class="field">
    Time now
    <input required=${required} readonly=${hasReports()} placeholder=${required ? `such as ${someTime()}` : "not begun"} value=${state.dialog.now}
           onInput=${({ target }) => enter({ now: target.value })} />
  </label>`;
