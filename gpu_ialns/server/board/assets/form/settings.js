// The depot, how vehicles travel, and the rules that hold for the whole day.

import { html } from "../html.js";
import { state } from "../state.js";
import { Box, Card, Row, Tick } from "./boxes.js";
import { reading } from "./sending.js";

export function Depot() {
  const own = reading().own_depot;
  const about = own ? `Row ${own.row}: ${own.cells.join(", ")}` : "The sheet marks none.";
  const wanted = reading().finds_addresses ? "address, or latitude, longitude" : "latitude, longitude";
  const boxes = html`
    <${Box} name="depot_at" title="Depot's position" placeholder=${wanted} />
    <${Box} name="depot" title="Depot's id" placeholder="of a row" />`;
  return html`<${Card} part="depot" title="Depot" about=${about}>
    ${own && html`<${Tick} name="moves_depot" title="Start from another place" />`}
    <${Row} names=${["depot_at", "depot"]}>${(!own || state.form.moves_depot) && boxes}<//>
  <//>`;
}

export const Travel = () => html`
  <${Card} part="travel" title="Travel" about=${reading().sheet && byWhatWay()}>
    <${Row} names=${["speed", "traffic"]}>
      <${Box} name="speed" title="Speed (km/h)" placeholder="35, or 22 mph" />
      <${Box} name="traffic" title="Rush hours, and how many times as slow" placeholder="07:30-09:30=1.5; 16-18=1.3" />
    <//>
  <//>`;

function byWhatWay() {
  const { roads, by_road, orders } = reading();
  if (roads && state.form.speed?.trim()) return "Straight lines. Clear the speed for roads.";
  return by_road || (roads && orders === null)
    ? "By road, unless you give a speed."
    : "Along straight lines.";
}

export const Rules = () => html`
  <${Card} part="rules" title="Further rules">
    <${Row} names=${["margin", "preference_cost"]}>
      <${Box} name="margin" title="Minutes to spare" placeholder="at each stop" inputmode="decimal" />
      <${Box} name="preference_cost" title="Price of a missed preference" placeholder="that of a trip" inputmode="decimal" />
    <//>
    <${Row} names=${["balance", "split"]}>
      <${Tick} name="balance" title="Even out the drivers' work" />
      <${Tick} name="split" title="Let several visits share an order" />
    <//>
  <//>`;
