// Short requests, during which the day holds still.

import { isOccupied } from "./day.js";
import { update } from "./state.js";

let waiting = null;

/** Returns the result of `task(signal)`, under this caption. If it fails, the page shows why. */
export async function whileBusy(caption, task) {
  if (isOccupied()) return;
  waiting = new AbortController();
  const { signal } = waiting;
  update({ busy: caption, trouble: "" });
  try {
    return await task(signal);
  } catch (error) {
    update(signal.aborted ? { announcement: "Given up." } : { trouble: error.message });
  } finally {
    update({ busy: "", carried: null });
  }
}

export const stopWaiting = () => waiting?.abort();
