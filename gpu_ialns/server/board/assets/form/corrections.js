// The planner's corrections of columns. The server applies them to any sheet with such headings.

import { state, update } from "../state.js";
import { sheetOf } from "./messages.js";

const MOST_KEPT = 50; // sheets' worth, of orders and of vehicles

const isFor = (sheet) => (correction) =>
  JSON.stringify(correction.headings) === JSON.stringify(sheet.headings);

/** Returns each column's corrected field, or null. They may have been made on a sheet much like it. */
export function correctionsOf(part) {
  const sheet = sheetOf(part);
  const inherited = (column) => (column?.is_corrected ? column.field : null);
  const own = state.corrections[part]?.find(isFor(sheet));
  return own?.fields ?? sheet.headings.map((_, position) => inherited(sheet.columns[position]));
}

/** Gives a column a field: "" has it only shown, and null lets it be read as its heading says. */
export const correct = (part, position, field) => keep(part, correctionsOf(part).with(position, field));

export function undoCorrections(part) {
  const none = sheetOf(part).headings.map(() => null);
  keep(part, none); // Dropping the entry would let in that of a sheet much like this one.
}

function keep(part, fields) {
  const sheet = sheetOf(part);
  const others = (state.corrections[part] ?? []).filter((each) => !isFor(sheet)(each));
  const kept = [{ headings: sheet.headings, fields }, ...others].slice(0, MOST_KEPT);
  update({ corrections: { ...state.corrections, [part]: kept } });
}
