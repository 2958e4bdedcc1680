// The sheet of orders: its file, the rows to plan, and its columns.

import { html } from "../html.js";
import { state } from "../state.js";
import { Box, Choice, Row } from "./boxes.js";
import { Columns, HeaderChoice, TabChoice } from "./columns.js";
import { dropAmendments, FileButton, setOtherRows } from "./files.js";
import { Messages, Notes, partPlace } from "./messages.js";
import { isCurrent, reading, setForm } from "./sending.js";

const TIMES = [
  ["", "as they seem"],
  ["clock", "clock times"],
  ["minutes", "minutes"],
  ["seconds", "seconds"],
];

// The file's button is one element with or without a sheet, so that it keeps the focus.
export function Orders({ onSample }) {
  const { orders } = state.form;
  return html`<section class="card form-orders" aria-labelledby="orders-title">
    <div class=${orders ? "form-heading" : "form-drop"}>
      <h2 id="orders-title">${orders ? "Orders" : "Drop a sheet of orders here"}</h2>
      <p class="muted" role="status">${orders ? html`<b>${orders.name}</b>${status()}` : wanted()}</p>
      <div class="form-actions">
        <${FileButton} name="orders" title=${orders ? "Choose another" : "Choose a sheet"} isPrimary=${!orders} />
        ${!orders && html`<button onClick=${onSample}>Try a sample day</button>`}
      </div>
    </div>
    <${Messages} place=${partPlace("orders")} />
    ${orders && html`<${Reading} />`}
    ${reading().sheet && html`<${Columns} part="orders" />`}
    <${Notes} part="orders" />
  </section>`;
}

function wanted() {
  const address = reading().finds_addresses ? "its address, or " : "";
  return `Excel or CSV, with a row for each stop and ${address}its latitude and longitude.`;
}

function status() {
  const count = reading().orders;
  if (!isCurrent()) return state.unread ? "" : " · reading…";
  return count === null ? "" : ` · ${count.toLocaleString()} ${count === 1 ? "order" : "orders"}`;
}

function setDay(day) {
  setForm({ day });
  dropAmendments("day");
}

const setHeader = (header) => setOtherRows({ header });
const setTab = (sheet) => setOtherRows({ sheet, header: null, moves_depot: false });

function Reading() {
  const { sheet } = reading();
  const mayHaveText = !sheet?.tab || state.form.fleet || state.form.encoding;
  const ofSheet = () => html`
    ${
      sheet.tabs.length > 1 &&
      html`<${TabChoice} name="sheet" title="Tab" tabs=${sheet.tabs} found=${sheet.tab} onChoice=${setTab} />`
    }
    <${HeaderChoice} name="header" sheet=${sheet} onChoice=${setHeader} />
    <${Box} name="day" title="Day" placeholder="year-month-day" onText=${setDay} />
    <${Choice} name="times" title="Plain numbers are" options=${TIMES} />`;
  return html`<${Row} names=${["sheet", "day", "times", "encoding"]}>
    ${sheet && ofSheet()}
    ${mayHaveText && html`<${Box} name="encoding" title="Text encoding" placeholder="utf-8" />`}
    ${reading().days.length > 1 && html`<${Days} />`}
  <//>`;
}

function Days() {
  const button = (day) => {
    const isChosen = day === state.form.day;
    return html`<button aria-pressed=${isChosen} onClick=${() => setDay(isChosen ? "" : day)}>${day}</button>`;
  };
  return html`<div class="form-days" role="group" aria-label="The sheet's days">${reading().days.map(button)}</div>`;
}
