// Moving and zooming the map, choosing a stop on it, and dragging a pin.

import { isOccupied } from "../day.js";
import { state, update } from "../state.js";
import { pinAt } from "./editing.js";
import { chipOf, keyOf, laneOf, ordersOf, placeOf } from "./stops.js";

const LEAST_DRAG = 5; // pixels
const PAN = { ArrowLeft: [-60, 0], ArrowRight: [60, 0], ArrowUp: [0, -60], ArrowDown: [0, 60] };
const ZOOM = { "+": 1.6, "-": 1 / 1.6 };

const fingers = new Map(); // where each pointer that is down was last seen
let pressed = null;

const panned = ({ centre, pixel }, pixels) => ({
  centre: centre.map((c, axis) => c + pixels[axis] * pixel),
  pixel,
});

/** Returns the frame zoomed about a point, which is given in pixels from its centre. */
export function zoomed(frame, factor, about = [0, 0]) {
  const kept = { ...panned(frame, about), pixel: frame.pixel / factor };
  return panned(kept, [-about[0], -about[1]]);
}

function fromCentre({ currentTarget, clientX, clientY }) {
  const { left, top, width, height } = currentTarget.getBoundingClientRect();
  return [clientX - left - width / 2, clientY - top - height / 2];
}

const distance = ([x, y], [otherX, otherY]) => Math.hypot(x - otherX, y - otherY);

/** Returns the map's listeners. */
export function mapGestures(frame, view) {
  const placeAt = (pixels) => view.fromMap(panned(frame, pixels).centre);

  function onPointerDown(event) {
    const at = fromCentre(event);
    const pin = isOccupied() ? null : event.target.closest("[data-pin]")?.dataset.pin;
    const tip =
      pin && view.toMap(placeOf(pin).point).map((along, axis) => (along - frame.centre[axis]) / frame.pixel);
    pressed = { target: event.target, at, pin, tip, hasMoved: fingers.size > 0 };
    fingers.set(event.pointerId, at);
    event.currentTarget.setPointerCapture(event.pointerId);
  }

  function onPointerMove(event) {
    const [was, at] = [fingers.get(event.pointerId), fromCentre(event)];
    if (!was || !(pressed.hasMoved || distance(at, pressed.at) >= LEAST_DRAG)) return;
    pressed.hasMoved = true;
    fingers.set(event.pointerId, at);
    const other = [...fingers.values()].find((each) => each !== at);
    if (other) update({ frame: zoomed(frame, distance(at, other) / distance(was, other) || 1, other) });
    else if (pressed.pin)
      update({ pinning: placeAt(at.map((along, axis) => along + pressed.tip[axis] - pressed.at[axis])) });
    else update({ frame: panned(frame, [was[0] - at[0], was[1] - at[1]]) });
  }

  function onPointerUp(event) {
    if (!fingers.has(event.pointerId)) return;
    const { pinning, placing } = state;
    onPointerCancel(event);
    if (pinning && pressed.pin) pinAt(placeOf(pressed.pin), pinning);
    else if (pressed.hasMoved) return;
    else if (placing && placeOf(placing)) pinAt(placeOf(placing), placeAt(pressed.at));
    else choose(pressed.target);
  }

  function onPointerCancel(event) {
    fingers.delete(event.pointerId);
    update({ pinning: null });
  }

  function onWheel(event) {
    event.preventDefault();
    update({
      frame: zoomed(frame, Math.exp(-Math.min(Math.max(event.deltaY, -30), 30) / 100), fromCentre(event)),
    });
  }

  function onKeyDown(event) {
    if (event.ctrlKey || event.metaKey || !(event.key in PAN || event.key in ZOOM)) return;
    event.preventDefault();
    update({ frame: event.key in PAN ? panned(frame, PAN[event.key]) : zoomed(frame, ZOOM[event.key]) });
  }

  return { onPointerDown, onPointerMove, onPointerUp, onPointerCancel, onWheel, onKeyDown };
}

// A click on a line chooses its route's first stop, and one on nothing chooses none.
function choose(target) {
  const vehicle = Number(target.closest("[data-vehicle]")?.dataset.vehicle);
  const first = vehicle ? ordersOf(laneOf(vehicle))[0] : null;
  const chosen = target.closest("[data-stop]")?.dataset.stop ?? (first ? keyOf(first) : null);
  update({ chosen });
  if (chosen) chipOf(chosen).scrollIntoView({ block: "center" });
}
