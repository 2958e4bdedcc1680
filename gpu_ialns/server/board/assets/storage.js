// Keeping the day in the browser's own storage.

import { KEPT, state, update, watch } from "./state.js";
import { createStore, entries, promisifyRequest } from "./vendor/idb-keyval.js";

const VERSION = 1;
const KEPT_STEPS = 5; // Each holds a whole plan, and all are written after every edit.
const NAME = `gpu-ialns ${location.pathname}`; // Servers behind one proxy share an origin.

/** Loads the stored day, and from then on stores each change. */
export async function restore() {
  const store = createStore(NAME, "day");
  const fail = () => update({ storage: "failed" });
  try {
    update({ token: sessionStorage.getItem(NAME) ?? "" });
    const { version = VERSION, ...stored } = Object.fromEntries(await entries(store));
    if (version > VERSION) return fail(); // A later release's day must not be overwritten.
    update(stored);
  } catch {
    return fail();
  }
  giveWayToNewerTabs();
  watch((changes) => {
    if ("token" in changes) sessionStorage.setItem(NAME, changes.token);
    const kept = Object.entries(changes).filter(([key]) => key in KEPT);
    if (!kept.length || state.storage === "elsewhere") return;
    store("readwrite", (table) => write(table, [["version", VERSION], ...kept.map(abridged)])).catch(fail);
  });
}

function write(table, pairs) {
  for (const [key, value] of pairs) table.put(value, key);
  table.transaction.commit(); // Otherwise a reload at this moment would abort it.
  return promisifyRequest(table.transaction);
}

function abridged([key, value]) {
  return [key, key === "past" || key === "future" ? value.slice(-KEPT_STEPS) : value];
}

// Two tabs would overwrite each other's work.
function giveWayToNewerTabs() {
  const tabs = new BroadcastChannel(NAME);
  tabs.onmessage = () => update({ storage: "elsewhere" });
  tabs.postMessage("opened");
}
