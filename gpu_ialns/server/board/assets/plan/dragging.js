// Dragging a stop with a mouse, a pen or a finger.

import { isOccupied } from "../day.js";
import { state, update } from "../state.js";
import { moveStop } from "./editing.js";
import { firstOpen, laneOf, locate } from "./stops.js";

const LEAST_DRAG = 6; // pixels
const HOLD_MS = 250; // A finger that moves sooner scrolls the list.
const EDGE = 48; // pixels, within which the list scrolls along
const SCROLL_SHARE = 0.4;

export function listenForDrags() {
  document.addEventListener("pointerdown", press);
  // A listener that is added once the touch has begun could no longer stop the scrolling.
  const whileCarrying = (event) => state.carried?.point && event.preventDefault();
  document.addEventListener("touchmove", whileCarrying, { passive: false });
  document.addEventListener("contextmenu", whileCarrying);
}

function press(down) {
  const key = down.target.closest(".chip[data-stop]")?.dataset.stop;
  if (!key || down.button || !down.isPrimary || isOccupied() || locate(key).stop.fixed) return;
  const gesture = new AbortController();
  const on = (type, listener) => document.addEventListener(type, listener, { signal: gesture.signal });
  let point = [down.clientX, down.clientY];
  let isCarrying = false;

  function carry() {
    if (gesture.signal.aborted) return;
    isCarrying = true;
    scrollAlong(point);
    const next = { key, point, to: targetAt(point) };
    if (JSON.stringify(next) !== JSON.stringify(state.carried)) update({ carried: next, chosen: key });
    requestAnimationFrame(carry);
  }
  function finish(to) {
    gesture.abort();
    if (isCarrying && to) moveStop(key, to);
    else if (isCarrying) update({ carried: null });
  }

  if (down.pointerType === "touch") setTimeout(carry, HOLD_MS);
  on("pointermove", ({ clientX, clientY }) => {
    point = [clientX, clientY];
    if (isCarrying || Math.hypot(clientX - down.clientX, clientY - down.clientY) < LEAST_DRAG) return;
    if (down.pointerType === "touch") finish();
    else carry();
  });
  on("pointerup", () => finish(targetAt(point)));
  on("pointercancel", () => finish());
  on("keydown", ({ key: pressed }) => pressed === "Escape" && finish());
}

function scrollAlong([x, y]) {
  const list = document.querySelector(".lanes");
  const { left, right, top, bottom } = list.getBoundingClientRect();
  if (x < left || x > right) return;
  list.scrollTop += SCROLL_SHARE * (Math.max(y - bottom + EDGE, 0) - Math.max(top + EDGE - y, 0));
}

/** Returns { vehicle, before } for the place under the pointer. Beside a lane's stops, `before` is null. */
function targetAt([x, y]) {
  const under = document.elementFromPoint(x, y);
  const holder = under?.closest("[data-vehicle]");
  if (!holder) return null;
  const lane = laneOf(Number(holder.dataset.vehicle) || null);
  if (lane.broken) return null;
  const chips = [...(under.closest(".chips")?.querySelectorAll(".chip") ?? [])];
  if (lane.vehicle === null || !chips.length) return { vehicle: lane.vehicle, before: null };
  const passed = chips.filter((chip) => {
    const { left, width, top, bottom } = chip.getBoundingClientRect();
    return y > bottom + 3 || (y >= top - 3 && x > left + width / 2);
  });
  return { vehicle: lane.vehicle, before: Math.max(passed.length, firstOpen(lane)) };
}
