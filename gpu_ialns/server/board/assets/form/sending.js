// What is sent of the form, and reading it whenever it changes.

import { ask } from "../server.js";
import { state, update, watch } from "../state.js";

const TYPING_MILLISECONDS = 250;
const NOTHING_READ = { days: [], loads: [], notes: [], warnings: [], errors: [] };

/** Returns what the server last said of the form. */
export const reading = () => state.reading ?? NOTHING_READ;

/** Returns whether that is about the form as it is now. */
export const isCurrent = () => reading().form === state.form && reading().corrections === state.corrections;

/** Returns whether the server has read the form as it is now, and has found no error. */
export const isReadable = () => Boolean(state.form.orders) && isCurrent() && !reading().errors.length;

export const setForm = (changes, others) => update({ form: { ...state.form, ...changes }, ...others });

/** Replaces the whole form with these files, each { name, data }, and this speed. */
export function takeSample({ orders, fleet, speed }) {
  update({ form: { orders, fleet, speed }, reading: null });
}

/** Returns the `form` of every request. Equal forms give equal JSON. */
export function sentForm() {
  const { form, corrections } = state;
  const kinds = form.fleet ? [] : (form.vehicles ?? []).map(filled);
  return filled({
    ...form,
    vehicles: kinds.slice(0, kinds.findLastIndex(isFilled) + 1), // Errors name a kind by its place.
    corrections: corrections.orders,
    fleet_corrections: corrections.vehicles,
  });
}

export const isFilled = (value) =>
  typeof value === "object" && value ? Object.values(value).some(isFilled) : Boolean(value);

function filled(object) {
  const entries = Object.entries(object).filter(([, value]) => isFilled(value));
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
}

let asking = new AbortController();
let typing;

/** Reads the form now, and again whenever it or the token changes. */
export function keepReading() {
  watch((changes) => {
    if (!["form", "corrections", "token"].some((key) => key in changes)) return;
    asking.abort();
    clearTimeout(typing);
    typing = setTimeout(readForm, state.reading ? TYPING_MILLISECONDS : 0);
  });
  readForm();
}

export async function readForm() {
  asking.abort();
  asking = new AbortController();
  const [{ signal }, { form, corrections }] = [asking, state];
  try {
    const found = await ask("page/read", { body: { form: sentForm() }, signal });
    if (!signal.aborted) update({ reading: { ...found, form, corrections }, unread: "" });
  } catch (error) {
    if (!signal.aborted) update({ unread: error.message });
  }
}
