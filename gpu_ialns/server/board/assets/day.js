// The day as a whole: what is asked of its plan, whether that is out of date, and undoing.

import { sentForm } from "./form/sending.js";
import { state, update } from "./state.js";

const MOST_STEPS = 50;
const AMENDMENTS = { added: [], cancelled: [], matches: {} };

/** Returns whether the orders or vehicles have changed since the plan was made. */
export const isOutOfDate = () => state.day !== null && JSON.stringify(sentForm()) !== state.day.form;

/** Returns whether an action must wait, since its result would cross with another's. */
export const isOccupied = () => Boolean(state.job || state.busy);

/** Returns what the server needs to judge the plan: its own orders, even if the form has moved on. */
export const planAsMade = () => ({ form: JSON.parse(state.day.form), plan: state.day.plan });

/** Returns the day in a server's answer. Lanes that are as before stay the same objects, and are not redrawn. */
export function dayOf(form, { plan, shown }) {
  const known = new Map(state.day?.shown.lanes.map((lane) => [JSON.stringify(lane), lane]));
  const lanes = shown.lanes.map((lane) => known.get(JSON.stringify(lane)) ?? lane);
  return { form, plan, shown: { ...shown, lanes } };
}

/** Makes changes that can be undone. The label finishes the words "Undo: ". */
export function commit(label, changes) {
  const past = [...state.past, step(label)].slice(-MOST_STEPS);
  update({ trouble: "", announcement: `${label}.`, ...changes, past, future: [] });
}

export const amend = (label, amendments, changes = {}) =>
  commit(label, { form: { ...state.form, ...amendments }, ...changes });

export const undo = () => travel("past", "future", "Undone");
export const redo = () => travel("future", "past", "Redone");

// A step leaves out the rest of the form, or undoing a drag would undo what was typed since.
function step(label) {
  const { day, locked, news, form } = state;
  const amendments = Object.entries(AMENDMENTS).map(([key, none]) => [key, form[key] ?? none]);
  return { label, day, locked, news, amendments: Object.fromEntries(amendments) };
}

function travel(from, to, verb) {
  if (isOccupied() || !state[from].length) return;
  const { label, amendments, ...then } = state[from].at(-1);
  update({
    ...then,
    form: { ...state.form, ...amendments },
    view: then.day ? state.view : "orders",
    [from]: state[from].slice(0, -1),
    [to]: [...state[to], step(label)],
    trouble: "",
    carried: null,
    announcement: `${verb}: ${label}.`,
  });
}
