// The vehicles: a file's, else those that are typed, else those of the orders' own file.

import { html } from "../html.js";
import { state } from "../state.js";
import { Card, Link } from "./boxes.js";
import { Columns, HeaderChoice, TabChoice } from "./columns.js";
import { FileButton, setFleet } from "./files.js";
import { Kinds } from "./kinds.js";
import { isFilled, reading, setForm } from "./sending.js";

export function Vehicles() {
  const { fleet, vehicles } = state.form;
  const remove = () => {
    setFleet(null);
    document.querySelector("[name=fleet]").focus();
  };
  const actions = html`<div class="form-actions">
    ${fleet && html`<${Link} aria-label="Remove ${fleet.name}" onClick=${remove}>Remove<//>`}
    <${FileButton} name="fleet" title=${fleet ? "Choose another" : "Use a sheet of vehicles"} />
  </div>`;
  return html`<${Card} part="vehicles" title="Vehicles" about=${fleet && html`<b>${fleet.name}</b>`} actions=${actions}>
    ${!fleet && reading().has_vehicles && html`<p class="form-hint">${whose()}</p>`}
    ${!fleet && html`<${Kinds} />`}
    ${(fleet || !isFilled(vehicles)) && html`<${Sheet} />`}
  <//>`;
}

const whose = () =>
  isFilled(state.form.vehicles) ? "These replace the file's own vehicles." : "The file has its own vehicles.";

const setTab = (tab) => setForm({ fleet_sheet: tab, fleet_header: null });

function Sheet() {
  const { sheet, vehicles } = reading();
  const { fleet } = state.form;
  const tabs = fleet ? vehicles?.tabs : sheet?.tabs.filter((tab) => tab !== sheet.tab);
  const choice = { name: "fleet_sheet", title: "Tab with the vehicles", tabs, found: vehicles?.tab };
  return html`
    <div class="form-row">
      ${tabs?.length > (fleet ? 1 : 0) && html`<${TabChoice} ...${choice} onChoice=${setTab} />`}
      ${vehicles && html`<${HeaderChoice} name="fleet_header" sheet=${vehicles} />`}
    </div>
    ${vehicles && html`<${Columns} part="vehicles" />`}`;
}
