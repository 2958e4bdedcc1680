// The kinds of vehicle that are typed in. Whatever has been typed has a box, so nothing is hidden.

import { html } from "../html.js";
import { state } from "../state.js";
import { Link, TextField } from "./boxes.js";
import { boxPlace, Messages } from "./messages.js";
import { reading, setForm } from "./sending.js";

const CAPACITY = "capacity";
const NAMING = [
  { field: "type", title: "Kind of vehicle", placeholder: "such as van" },
  { field: "count", title: "How many", placeholder: "as needed" },
];
const HOURS = [
  { field: "shift_start", title: "Leaves from", placeholder: "any time" },
  { field: "shift_end", title: "Back by", placeholder: "any time" },
];

export function Kinds() {
  const typed = state.form.vehicles ?? [];
  const kinds = typed.length || reading().has_vehicles ? typed : [{}];
  const boxes = [...NAMING, ...capacityBoxes(kinds), ...HOURS];
  const add = () => {
    setForm({ vehicles: [...kinds, {}] });
    document.querySelector(".form-kind:last-of-type input").focus();
  };
  return html`
    ${kinds.map((_, row) => html`<${Kind} key=${row} ...${{ kinds, row, boxes }} />`)}
    <${Link} id="add-kind" onClick=${add}>${kinds.length ? "Add another kind" : "Type others instead"}<//>`;
}

function Kind({ kinds, row, boxes }) {
  const kind = kinds[row];
  const set = (cells) => setForm({ vehicles: kinds.with(row, cells) });
  // An emptied box stays until it is left, though its amount may be gone from the orders.
  const leave = (field) => {
    const { [field]: text, ...others } = kind;
    if (text === "") set(others);
  };
  const remove = () => {
    setForm({ vehicles: kinds.toSpliced(row, 1) });
    document.getElementById("add-kind").focus();
  };
  const box = ({ field, title, placeholder = "no limit", key = field }) => html`
    <${TextField} ...${{ key, title, placeholder }} place=${boxPlace(field, row)} value=${kind[field]}
      onText=${(text) => set({ ...kind, [field]: text })} onBlur=${() => leave(field)} />`;
  const unmatched = boxes.filter(({ field, isUnmatched }) => isUnmatched && kind[field]);
  const canGo = kinds.length > 1 || reading().has_vehicles;
  return html`<fieldset class="form-kind" aria-label="Vehicle kind ${row + 1}">
    <div class="form-row">
      ${boxes.map(box)}
      ${canGo && html`<${Link} aria-label="Remove vehicle kind ${row + 1}" onClick=${remove}>Remove<//>`}
    </div>
    ${unmatched.map(({ title }) => html`<p class="form-warning">“${title}” fits no amount in the orders.</p>`)}
    ${boxes.map(({ field }) => html`<${Messages} key=${field} place=${boxPlace(field, row)} />`)}
  </fieldset>`;
}

function capacityBoxes(kinds) {
  const wanted = reading().loads.map(capacityBox);
  const typed = [...new Set(kinds.flatMap(Object.keys))].filter((field) => field.startsWith(CAPACITY));
  // A lone capacity holds for a lone amount, unless both are named and their names differ.
  const { field: only = CAPACITY, title = "Capacity" } = wanted[0] ?? {};
  const [field = only] = typed;
  const fits = field === only || [field, only].includes(CAPACITY);
  if (typed.length <= 1 && wanted.length <= 1 && fits) return [{ field, title, key: CAPACITY }];
  const others = typed.filter((each) => !wanted.some((box) => box.field === each));
  const named = others.map((each) => capacityBox({ name: each.slice(`${CAPACITY}: `.length) }));
  return [...wanted, ...named.map((box) => ({ ...box, isUnmatched: wanted.length > 0 }))];
}

function capacityBox({ name, unit }) {
  const title = name ? `Capacity in ${name}` : "Capacity";
  const inUnit = unit && unit !== name ? ` (${unit})` : "";
  return { field: name ? `${CAPACITY}: ${name}` : CAPACITY, title: title + inUnit };
}
