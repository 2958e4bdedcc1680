// The map of the routes. Moving it only changes its view box.

import { classes, html, useLayoutEffect, useMemo, useRef } from "../html.js";
import { state, update } from "../state.js";
import { number } from "../words.js";
import { mapGestures, zoomed } from "./map-gestures.js";
import { frameAround, projection } from "./projection.js";
import { keyOf, locate, ordersOf, titleOf } from "./stops.js";
import { streetsOf } from "./streets.js";

const MOST_NUMBERED = 25; // On a larger plan, only the chosen route's stops are numbered.

export function RouteMap({ hits }) {
  const { shown } = state.day;
  const element = useRef();
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      update({ mapSize: [contentRect.width, contentRect.height] }),
    );
    observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  const points = useMemo(
    () => [...shown.depots, ...shown.lanes.flatMap(ordersOf)].map((each) => each.point).filter(Boolean),
    [shown],
  );
  const origin = points[0] ?? [0, 0];
  const view = useMemo(() => projection(shown.geographic, origin), [shown.geographic, ...origin]);
  const whole = useMemo(
    () => frameAround([origin, ...points].map(view.toMap), state.mapSize),
    [points, state.mapSize],
  );
  const frame = state.frame ?? whole;
  const size = state.mapSize.map((pixels) => pixels * frame.pixel);
  const chosenLane = locate(state.chosen)?.lane;
  const chosenOnTop = shown.lanes.toSorted((a, b) => (a === chosenLane) - (b === chosenLane));
  const layer = (Part) =>
    chosenOnTop.map(
      (lane) => html`
        <${Part} key=${lane.vehicle ?? 0} lane=${lane} view=${view} hits=${hits} streets=${state.streets}
                 chosen=${lane === chosenLane ? state.chosen : null} />`,
    );
  const zoom = (factor) => () => update({ frame: zoomed(frame, factor) });
  return html`
    <section class=${classes("card map-pane", chosenLane?.vehicle && "has-choice")} ref=${element} aria-label="Map">
      <svg id="map" class=${classes(points.length > MOST_NUMBERED && "crowded", state.placing && "placing")} tabindex="0" role="img"
           aria-label="Map of the routes. Arrow keys move it; plus and minus zoom."
           viewBox=${[...frame.centre.map((middle, axis) => middle - size[axis] / 2), ...size].join(" ")}
           style=${{ "--pixel": frame.pixel, "--dot": Math.min(Math.max(7 / Math.sqrt(points.length), 0.3), 0.6) }}
           ...${mapGestures(frame, view)}>
        ${layer(Track)}
        ${layer(Markers)}
        ${shown.depots.map((depot) => depotMarker(depot, view))}
        ${state.pinning && html`<g transform="translate(${view.toMap(state.pinning)})"><g class="mark">${PIN}</g></g>`}
      </svg>
      <div class="map-tools">
        <button aria-label="Zoom in" onClick=${zoom(1.6)}>+</button>
        <button aria-label="Zoom out" onClick=${zoom(1 / 1.6)}>−</button>
        <button aria-label="Show the whole map" onClick=${() => update({ frame: null })}>Fit</button>
      </div>
      ${scale(frame.pixel, shown.geographic)}
      ${shown.hasStreets && html`<div class="credit">${credit(shown)}</div>`}
    </section>`;
}

function credit({ lanes }) {
  const isStraight = lanes.some((lane) => lane.span && !streetsOf(lane, state.streets));
  return isStraight
    ? "Drawn straight until the road server answers"
    : "Map data © OpenStreetMap contributors";
}

function scale(pixel, isGeographic) {
  const power = 10 ** Math.floor(Math.log10(50 * pixel));
  const length = power * [1, 2, 5, 10].find((factor) => factor * power >= 50 * pixel);
  return html`<div class="scale" style=${{ width: `${length / pixel}px` }}>${number(length)}${isGeographic && " km"}</div>`;
}

function Track({ lane, view, streets, chosen }) {
  const along = lane.span && streetsOf(lane, streets);
  return useMemo(() => {
    if (!lane.span) return null;
    const path = (points) =>
      points.length && points.every(Boolean) ? `M${points.map(view.toMap).join("L")}` : "";
    const stops = lane.stops.map((stop) => stop.point).filter(Boolean);
    const line = path(along ?? stops);
    const legs = along ? "" : path([lane.ends[0], stops[0]]) + path([stops.at(-1), lane.ends[1]]);
    return html`
      <g class=${classes("track", chosen && "chosen")} style=${{ "--route": lane.colour }} data-vehicle=${lane.vehicle}>
        <path class="reach" d=${line} /><path class="legs" d=${legs} /><path class="line" d=${line} />
      </g>`;
  }, [lane, view, along, Boolean(chosen)]);
}

const PIN = html`<path class="pin" d="M0 0C-4-8-10-12-10-19A10 10 0 0 1 10-19C10-12 4-8 0 0Z" /><text y="-19">?</text>`;
const CROSS = html`<path d="M-4-4L4 4M-4 4L4-4" />`;

const pin = (place) =>
  html`<g class=${classes("mark", !place.pin.doubt && "sure")} data-pin=${keyOf(place)}>${PIN}</g>`;

function Markers({ lane, view, hits, chosen }) {
  const marker = (stop, index) => {
    const key = keyOf(stop);
    const kind = classes(
      ...["mark", lane.vehicle === null ? "left" : "stop", ...stop.flags.map((flag) => `is-${flag}`)],
      (key === chosen || hits.has(key)) && "found",
    );
    return html`
      <g key=${key} transform="translate(${view.toMap(stop.point)})" data-stop=${key}>
        <g class=${kind}>
          <title>${titleOf(stop)}</title>
          <ellipse class="halo" rx="15" ry="15" />
          ${lane.vehicle === null ? CROSS : html`<circle r="9" /><text>${index + 1}</text>`}
        </g>
        ${(stop.pin?.doubt || (stop.pin && key === chosen)) && pin(stop)}
      </g>`;
  };
  const drawn = () => html`
    <g class=${classes("stops", chosen && "chosen")} style=${{ "--route": lane.colour }} data-vehicle=${lane.vehicle ?? 0}>
      ${ordersOf(lane).map((stop, index) => stop.point && marker(stop, index))}
    </g>`;
  return useMemo(drawn, [lane, view, hits, chosen]);
}

const depotMarker = (depot, view) => html`
  <g transform="translate(${view.toMap(depot.point)})">
    <g class="mark depot">
      <title>${titleOf(depot)}</title>
      <rect x="-11" y="-11" width="22" height="22" rx="5" /><path d="M-6 6V-1L0-6L6-1V6H2V1H-2V6Z" />
    </g>
    ${depot.pin?.doubt && pin(depot)}
  </g>`;
