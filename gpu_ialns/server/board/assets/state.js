// All that the page knows. It is drawn from this alone, and values are replaced, never changed.

/** The keys that survive a reload, with the values of an empty day. */
export const KEPT = {
  view: "orders", // or "plan"
  form: {}, // the files, and how to read them
  corrections: {}, // of columns, by a sheet's headings
  timeLimit: "", // in seconds; empty until the plan settles
  day: null, // { form, plan, shown }: what was sent, the JSON plan as text, and what is drawn of it
  locked: [], // the numbers of the vehicles whose routes must stay
  news: { now: "", reports: {}, keep: false }, // for the next re-planning; reports are by vehicle
  job: null, // { id, kind, label, form } of the search or look-up under way
  past: [], // the steps to undo
  future: [], // and to redo
};

export const state = {
  ...KEPT,
  reading: null, // what the server says of the form
  unread: "", // why it has not said
  progress: [], // the job's updates
  stopping: null, // the id of the job that has been told to stop
  busy: "", // what the server is being waited for
  trouble: "", // why the last action failed
  announcement: "", // what the last action did
  needsToken: false,
  token: "",
  storage: "fine", // or "failed", or "elsewhere" once another tab has the day
  dialog: null,
  query: "",
  chosen: null, // the stop in focus
  moveTo: "", // the vehicle that is chosen for it from the list
  carried: null, // the stop being moved, and where it would go
  frame: null, // the part of the map on screen; null for all of it
  mapSize: [400, 300], // in pixels
  streets: {}, // the routes' lines along them
  placing: null, // the stop whose place is about to be clicked on the map
  pinning: null, // where the pin that is being dragged is
};

const watchers = [];

/** Calls `watcher` after every update, with the keys and values that it changed. */
export const watch = (watcher) => watchers.push(watcher);

export function update(changes) {
  const changed = Object.entries(changes).filter(([key, value]) => state[key] !== value);
  Object.assign(state, changes);
  if (changed.length) for (const watcher of watchers) watcher(Object.fromEntries(changed));
}
