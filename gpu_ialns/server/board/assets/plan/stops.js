// Finding stops in the plan on screen. The first lane, whose vehicle is null, has the unserved orders.

import { state } from "../state.js";
import { joined } from "../words.js";

export const lanes = () => state.day.shown.lanes;
export const laneOf = (vehicle) => lanes().find((lane) => lane.vehicle === vehicle);
export const keyOf = (stop) => `${stop.part}:${stop.id}`;
export const nameOf = (stop) => stop.name || stop.id;
export const titleOf = (stop) => joined(stop.id, stop.name);
export const ordersOf = (lane) => lane.stops.filter((stop) => !stop.reload);

/** Returns { lane, stop, index } for a stop's key, or undefined. */
export function locate(key) {
  for (const lane of key ? lanes() : []) {
    const index = lane.stops.findIndex((stop) => !stop.reload && keyOf(stop) === key);
    if (index >= 0) return { lane, stop: lane.stops[index], index };
  }
}

/** Returns the stop or the depot that has this key. */
export const placeOf = (key) =>
  locate(key)?.stop ?? state.day.shown.depots.find((depot) => keyOf(depot) === key);

export const chipOf = (key) => document.querySelector(`.chip[data-stop="${CSS.escape(key)}"]`);

/** Returns the first index at which a stop can be put: behind all that has been driven. */
export const firstOpen = (lane) => lane.stops.filter((stop) => stop.fixed).length;

const folded = (text) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");

/** Returns the keys of the orders that have every word of the query, whatever its case and accents. */
export function find(query) {
  const words = query.split(/\s+/).map(folded).filter(Boolean);
  const matches = (stop) => {
    const text = [stop.id, stop.name, ...stop.details].map(folded).join(" ");
    return words.every((word) => text.includes(word));
  };
  return words.length ? lanes().flatMap(ordersOf).filter(matches).map(keyOf) : [];
}
