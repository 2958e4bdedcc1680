// The view "Orders and vehicles".

import { html, useEffect } from "../html.js";
import { state } from "../state.js";
import { Orders } from "./orders.js";
import { readForm, reading } from "./sending.js";
import { Depot, Rules, Travel } from "./settings.js";
import { Vehicles } from "./vehicles.js";

export function FormView({ onSample }) {
  const { orders } = state.form;
  const read = reading().form;
  useEffect(showFirstError, [read?.orders, read?.fleet]);
  return html`<div class="form-view">
    ${state.unread && !state.needsToken && html`<${Unread} />`}
    <${Orders} onSample=${onSample} />
    ${
      orders &&
      html`<div class="form-side">
        ${reading().sheet && html`<${Depot} />`}
        <${Travel} />
        <${Vehicles} />
        <${Rules} />
      </div>`
    }
  </div>`;
}

const Unread = () => html`
  <div class="form-error form-unread" role="alert">
    <p>${state.unread} ${state.form.orders && "What you have entered is kept, but has not been read."}</p>
    <button onClick=${readForm}>Try again</button>
  </div>`;

/** Runs when a file has been read, and not after typing, which must not move the box away. */
function showFirstError() {
  document.querySelector(".form-error")?.scrollIntoView({ block: "nearest" });
}
