// The routes along the streets. They come after the plan, so that no edit waits for the road server.

import { planAsMade } from "../day.js";
import { ask } from "../server.js";
import { state, update, watch } from "../state.js";

const signature = (lane) => JSON.stringify([lane.title, lane.ends, lane.stops.map((stop) => stop.point)]);

/** Returns a lane's line along the streets, if that is known. */
export const streetsOf = (lane, streets) => streets[signature(lane)];

export function keepStreets() {
  let asking = new AbortController();
  const refresh = () => {
    asking.abort();
    asking = new AbortController();
    if (state.day?.shown.hasStreets) fetchMissing(asking.signal);
  };
  watch((changes) => "day" in changes && refresh());
  refresh();
}

async function fetchMissing(signal) {
  const driven = state.day.shown.lanes.filter((lane) => lane.span);
  const vehicles = driven.filter((lane) => !streetsOf(lane, state.streets)).map((lane) => lane.vehicle);
  if (!vehicles.length) return;
  // Without an answer the lines stay straight, and the map says so.
  const found = await ask("page/streets", { body: { ...planAsMade(), vehicles }, signal }).catch(() => ({}));
  if (signal.aborted) return;
  const lines = driven.map((lane) => [
    signature(lane),
    found[lane.vehicle] ?? streetsOf(lane, state.streets),
  ]);
  update({ streets: Object.fromEntries(lines) });
}
