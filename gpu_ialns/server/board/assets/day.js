// The day as a whole: what is asked of its plan, whether that is out of date, and undoing.

import { sentForm } from "./form/sending.js";
import { state, update } from "./state.js";

const MOST_STEPS = 50;

/** Returns whether the orders or vehicles have changed since the plan was made. */
export const isOutOfDate = () => state.day !== null && JSON.stringify(sentForm()) !== state.day.form;

/** Returns whether a vehicle has been reported. The time now is then that report's, and cannot change. */
export const hasReports = () => Object.keys(state.news.reports).length > 0;

/** Returns whether there is anything that the plan does not yet allow for. */
export const isPending = () => isOutOfDate() || hasReports();

// Once vehicles have left, only a re-planning knows what becomes of the goods on board.
export const hasBegun = () => Boolean(state.day?.shown.now || (state.day && state.news.now.trim()));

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

/** Makes changes that can be undone, also to some keys of the form. The label says what was done. */
export function commit(label, changes, amendments = {}) {
  const past = [...state.past, step(label, amendments)].slice(-MOST_STEPS);
  update({ trouble: "", announcement: `${label}.`, ...changes, form: amended(amendments), past, future: [] });
}

export const amend = (label, amendments, changes = {}) => commit(label, changes, amendments);

const amended = (amendments) =>
  Object.keys(amendments).length ? { ...state.form, ...amendments } : state.form;

export const undo = () => travel("past", "future", "Undone");
export const redo = () => travel("future", "past", "Redone");

// A step has only those keys of the form that it changed, or undoing it would undo what was typed since.
function step(label, changed) {
  const { day, locked, news, form } = state;
  const amendments = Object.fromEntries(Object.keys(changed).map((key) => [key, form[key]]));
  return { label, day, locked, news, amendments, sheet: form.orders?.name };
}

function travel(from, to, verb) {
  if (isOccupied() || !state[from].length) return;
  const { label, amendments, sheet, ...then } = state[from].at(-1);
  const own = sheet === state.form.orders?.name ? amendments : {}; // Another sheet has other orders.
  update({
    ...then,
    form: amended(own),
    view: then.day ? (state.day ? state.view : "plan") : "orders",
    [from]: state[from].slice(0, -1),
    [to]: [...state[to], step(label, own)],
    trouble: "",
    carried: null,
    announcement: `${verb}: ${label}.`,
  });
}
