// What the dialogs share.

import { html } from "../html.js";
import { state, update } from "../state.js";
import { stopWaiting } from "../waiting.js";

export const openDialog = (kind, values = {}) => update({ dialog: { kind, ...values }, trouble: "" });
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
      <p class="fault" role="alert">${state.trouble}</p>
      <div class="buttons">
        <span class="muted">${state.busy}</span>
        <button type="button" onClick=${closeDialog}>${action ? "Cancel" : "Close"}</button>
        ${action && html`<button class="primary" disabled=${Boolean(state.busy)}>${action}</button>`}
      </div>
    </form>`;
}

export const TimeNow = ({ required }) => html`
  <label class="field">
    Time now
    <input required=${required} placeholder=${required ? "10:30" : "not begun"} value=${state.dialog.now}
           onInput=${({ target }) => enter({ now: target.value })} />
  </label>`;
