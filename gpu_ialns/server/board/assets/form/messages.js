// The server's errors and warnings, each beside its cause.

import { html } from "../html.js";
import { reading } from "./sending.js";

export const sheetOf = (part) => (part === "vehicles" ? reading().vehicles : reading().sheet);

// Each place that can have messages has a name, which is also the id of their list.
export const boxPlace = (box, row) => encodeURIComponent(`about-${box}-${row ?? "box"}`);
export const columnPlace = (part, position) => `about-${part}-column-${position}`;
export const partPlace = (part) => `about-${part}`;

/** Returns the places of all that caused a message. It is shown at the last. */
function causes({ part, box, row, columns }) {
  if (part === "added") return [partPlace("orders")];
  if (box && (part !== "vehicles" || row !== null)) return [boxPlace(box, row)];
  const shown = columns.filter((position) => sheetOf(part)?.columns[position]);
  return shown.length ? shown.map((position) => columnPlace(part, position)) : [partPlace(part)];
}

export const shownAt = (messages, place) => messages.filter((message) => causes(message).at(-1) === place);

/** Returns the attributes that tie a control to the messages that it has caused. */
export function described(place) {
  const { errors, warnings } = reading();
  const isOwn = (message) => causes(message).includes(place);
  const lists = new Set([...errors, ...warnings].filter(isOwn).map((message) => causes(message).at(-1)));
  return {
    "aria-invalid": errors.some(isOwn) ? "true" : undefined,
    "aria-describedby": [...lists].join(" ") || undefined,
  };
}

/** Its children stand beside the warnings. */
export function Messages({ place, children }) {
  const lines = (all) => shownAt(all, place).map(({ text, brief }) => html`<p>${brief ?? text}</p>`);
  const [errors, warnings] = [reading().errors, reading().warnings].map(lines);
  if (!errors.length && !warnings.length) return null;
  return html`<div class="form-messages" id=${place}>
    ${errors.length > 0 && html`<div class="form-error" role="alert">${errors}</div>`}
    ${warnings.length > 0 && html`<div class="form-warning"><div>${warnings}</div>${children}</div>`}
  </div>`;
}

export function Notes({ part }) {
  const notes = reading().notes.filter((note) => note.part === part);
  const items = notes.map(({ text }) => html`<li>${text}</li>`);
  return items.length > 0 && html`<ul class="form-hint">${items}</ul>`;
}
