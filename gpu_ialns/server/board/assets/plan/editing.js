// What a dispatcher does to the plan. The server's judge says what comes of it.

import { amend, commit, dayOf, hasBegun, isOccupied, isOutOfDate, planAsMade } from "../day.js";
import { sentForm } from "../form/sending.js";
import { ask } from "../server.js";
import { state, update } from "../state.js";
import { whileBusy } from "../waiting.js";
import { faultsOf, signed } from "../words.js";
import { chipOf, keyOf, laneOf, locate, nameOf } from "./stops.js";

/** Moves a stop before an index of a vehicle's stops; with no index, to its best place there. */
export async function moveStop(key, { vehicle, before = null }) {
  const { lane, stop, index } = locate(key);
  const staysPut = lane.vehicle === vehicle && (vehicle === null || before === index || before === index + 1);
  if (staysPut || isOccupied()) return update({ carried: null });
  const move = { order: stop.id, part: stop.part, vehicle, before };
  const { title } = laneOf(vehicle);
  const label = vehicle === null ? `Took ${nameOf(stop)} off its route` : `Moved ${nameOf(stop)} to ${title}`;
  update({ carried: { key, to: { vehicle, before } } });
  await whileBusy("Checking…", async (signal) => {
    const answer = await ask("page/judge", {
      body: { ...planAsMade(), move, now: state.news.now.trim() },
      signal,
    });
    const day = dayOf(state.day.form, answer);
    const there = day.shown.lanes.find((each) => each.vehicle === vehicle)?.stops ?? [];
    const landed = there.filter(({ id }) => id === stop.id);
    const chosen = keyOf(landed.find(({ part }) => part === stop.part) ?? landed[0] ?? stop);
    commit(label, { day, chosen, announcement: `${label}. ${outcome(state.day.shown, day.shown)}` });
  });
  chipOf(state.chosen ?? key)?.focus();
}

function outcome(before, after) {
  const change = after.cost - before.cost;
  const cost = Math.abs(change) >= 0.005 ? `Cost ${signed(change)}.` : "The cost is the same.";
  return `${cost} ${faultsOf(after) || "No rule is broken"}.`;
}

/** Keeps the routes as they are, and judges them against the form as it is now. */
export const keepRoutes = () => judgeAnew((changes) => commit("Kept the routes", changes));

function judgeAnew(take) {
  return whileBusy("Checking…", async (signal) => {
    const form = sentForm();
    const answer = await ask("page/judge", {
      body: { form, plan: state.day.plan, lock: state.locked },
      signal,
    });
    take({ day: dayOf(JSON.stringify(form), answer), locked: answer.locked });
  });
}

/** Amends the orders. Before the day has begun, the routes are judged against them at once. */
export async function amendOrders(label, amendments, changes) {
  if (isOccupied()) return;
  const wasCurrent = !isOutOfDate();
  amend(label, amendments, changes);
  if (wasCurrent && !hasBegun()) await judgeAnew(update);
}

/** Sets the place of a stop's address, and so of every order that has this address. */
export function pinAt(stop, point) {
  const [lon, lat] = point.map((degrees) => Number(degrees.toFixed(6)));
  const matches = { ...state.form.matches, [stop.pin.key]: { quality: "confirmed", lat, lon } };
  return amendOrders(`Set the place of ${nameOf(stop)}`, { matches }, { placing: null, dialog: null });
}

export const cancelOrder = (stop) =>
  amendOrders(`Cancelled ${nameOf(stop)}`, { cancelled: [...(state.form.cancelled ?? []), stop.id] });

export const bringBack = (id) =>
  amendOrders(`Brought back ${id}`, { cancelled: state.form.cancelled.filter((each) => each !== id) });

/** Returns whether the server takes this as the time now. If not, the page says why. */
export async function isTimeNow(typed) {
  const body = { ...planAsMade(), now: typed.trim() };
  return !body.now || Boolean(await whileBusy("Checking…", (signal) => ask("page/judge", { body, signal })));
}

export function toggleLock({ vehicle, title }) {
  const others = state.locked.filter((each) => each !== vehicle);
  if (others.length < state.locked.length) commit(`Unlocked ${title}`, { locked: others });
  else commit(`Locked ${title}`, { locked: [...others, vehicle] });
}
