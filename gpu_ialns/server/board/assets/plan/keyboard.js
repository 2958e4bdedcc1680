// Choosing and moving stops by keyboard. Arrows go from stop to stop, or carry the one picked up.

import { isOccupied } from "../day.js";
import { state, update } from "../state.js";
import { moveStop } from "./editing.js";
import { chipOf, firstOpen, keyOf, laneOf, lanes, locate, nameOf, ordersOf } from "./stops.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export function onStopKey(event) {
  const here = locate(event.target.dataset.stop);
  if (!here || event.ctrlKey || event.metaKey || event.altKey) return;
  const action = state.carried ? whileCarrying(event.key, here) : whileChoosing(event.key, here);
  if (!action) return;
  event.preventDefault();
  if (!state.busy) action();
}

/** Puts back a stop that was picked up by keyboard. */
export function putBack() {
  if (state.carried && !state.carried.point && !state.busy)
    update({ carried: null, announcement: "Not moved." });
}

function whileChoosing(key, here) {
  if (key in ARROWS) return () => chipOf(keyOf(neighbour(here, ...ARROWS[key]))).focus();
  if (key === " " || key === "Enter") return () => pickUp(here);
  if (key === "Delete") return () => moveStop(keyOf(here.stop), { vehicle: null });
}

function whileCarrying(key, here) {
  if (key in ARROWS) return () => aim(here, nextTarget(here, state.carried.to, ...ARROWS[key]));
  if (key === " " || key === "Enter") return () => moveStop(state.carried.key, state.carried.to);
  if (key === "Escape") return putBack;
}

function neighbour({ lane, stop }, right, down) {
  const filled = lanes().filter((each) => ordersOf(each).length);
  const orders = ordersOf(filled[clamp(filled.indexOf(lane) + down, 0, filled.length - 1)]);
  return orders[clamp(ordersOf(lane).indexOf(stop) + right, 0, orders.length - 1)];
}

function pickUp(here) {
  if (here.stop.fixed)
    update({ announcement: `${nameOf(here.stop)} is served or being driven to, so it stays.` });
  else if (!isOccupied()) aim(here, { vehicle: here.lane.vehicle, before: here.index });
}

function nextTarget(here, { vehicle, before }, right, down) {
  const open = lanes().filter((each) => !each.broken);
  const lane = open[clamp(open.indexOf(laneOf(vehicle)) + down, 0, open.length - 1)];
  if (down || lane.vehicle === null) return { vehicle: lane.vehicle, before: null };
  const [first, last] = [firstOpen(lane), lane.stops.length];
  let next = before === null ? (right > 0 ? first : last) : before + right;
  // Before a stop and behind it are one and the same place.
  if (lane === here.lane && next === here.index + 1) next += right;
  return { vehicle, before: next < first || next > last ? before : next };
}

function aim({ stop }, to) {
  const lane = laneOf(to.vehicle);
  const next = lane.stops[to.before];
  const place = to.before === null ? "at its best place" : next ? `before ${nameOf(next)}` : "last";
  const where =
    next === stop ? "where it is" : lane.vehicle === null ? "off its route" : `to ${lane.title}, ${place}`;
  const announcement = `${nameOf(stop)}: ${where}. Arrows move it, Enter drops it, and Escape puts it back.`;
  update({ carried: { key: keyOf(stop), to }, announcement, trouble: "" });
  document.querySelector(".lane.target")?.scrollIntoView({ block: "nearest" });
}
