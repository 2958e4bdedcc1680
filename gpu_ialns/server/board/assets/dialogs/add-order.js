// A new order is typed as a further row of the sheet, so it is read just as the others are.

import { amend, hasBegun } from "../day.js";
import { sentForm } from "../form/sending.js";
import { html } from "../html.js";
import { amendOrders, isTimeNow } from "../plan/editing.js";
import { lanes } from "../plan/stops.js";
import { lookUpAddresses } from "../searching.js";
import { ask } from "../server.js";
import { state } from "../state.js";
import { whileBusy } from "../waiting.js";
import { enter, Frame, TimeNow } from "./parts.js";

const WHERE = /^Added order .*?: /; // which the place of the message says

async function addOrder() {
  const { id_heading: heading, id: free } = state.reading.new_order;
  const { cells, now } = state.dialog;
  const id = cells[heading]?.trim() || free;
  if (isTaken(id)) return enter({ faults: [{ box: heading, text: `Another order has the id ${id}.` }] });
  if (!(await isTimeNow(now))) return;
  const added = [...(state.form.added ?? []), { ...cells, [heading]: id }];
  const body = { form: { ...sentForm(), added } };
  const reading = await whileBusy("Checking…", (signal) => ask("page/read", { body, signal }));
  if (!reading) return;
  if (reading.errors.length) return enter({ faults: reading.errors });
  const changes = { news: { ...state.news, now }, dialog: null, chosen: `0:${id}` };
  if (!reading.unmatched) return amendOrders(`Added ${id}`, { added }, changes);
  amend(`Added ${id}`, { added }, changes);
  lookUpAddresses();
}

function isTaken(id) {
  const planned = [...state.day.shown.depots, ...lanes().flatMap((lane) => lane.stops)].map(
    (each) => each.id,
  );
  return [...planned, ...state.reading.added, ...(state.form.cancelled ?? [])].includes(id);
}

export function AddOrder() {
  const { id_heading, id, boxes } = state.reading.new_order;
  const { cells, faults } = state.dialog;
  const all = [{ heading: id_heading, placeholder: id }, ...boxes];
  const box = ({ heading, example, placeholder = example && `such as ${example}` }) => {
    const fault = faults.find((each) => each.box === heading);
    return html`
      <label class="field">
        ${heading}
        <input value=${cells[heading] ?? ""} placeholder=${placeholder} aria-invalid=${Boolean(fault)}
               onInput=${({ target }) => enter({ cells: { ...cells, [heading]: target.value } })} />
        ${fault && html`<span class="fault" role="alert">${fault.text.replace(WHERE, "")}</span>`}
      </label>`;
  };
  const others = faults.filter((fault) => !all.some(({ heading }) => heading === fault.box));
  return html`
    <${Frame} title="Add an order" action="Add it" onSubmit=${addOrder}>
      <div class="fields">${all.map(box)}</div>
      ${others.map(({ text }) => html`<p class="fault" role="alert">${text}</p>`)}
      <div class="fields"><${TimeNow} required=${hasBegun()} /></div>
    <//>`;
}
