import { html } from "../html.js";
import { pinAt } from "../plan/editing.js";
import { nameOf } from "../plan/stops.js";
import { state, update } from "../state.js";
import { enter, Frame } from "./parts.js";

const POSITION = /^\s*(-?\d+(?:\.\d+)?)\s*[,; ]\s*(-?\d+(?:\.\d+)?)\s*$/;

function setPosition() {
  const [lat, lon] = (state.dialog.typed.match(POSITION) ?? []).slice(1).map(Number);
  if (Math.abs(lat) <= 90 && Math.abs(lon) <= 180) pinAt(state.dialog.stop, [lon, lat]);
  else update({ trouble: "Enter the latitude and then the longitude, as in 52.2035, -2.1935." });
}

export const TypePosition = () => html`
  <${Frame} title="Where is ${nameOf(state.dialog.stop)}?" action="Set its place" onSubmit=${setPosition}>
    <label class="field">
      Latitude, longitude
      <input required value=${state.dialog.typed} onInput=${({ target }) => enter({ typed: target.value })} />
    </label>
  <//>`;
