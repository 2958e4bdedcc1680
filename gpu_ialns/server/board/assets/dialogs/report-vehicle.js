import { commit } from "../day.js";
import { html } from "../html.js";
import { state } from "../state.js";
import { enter, Frame, TimeNow } from "./parts.js";

const CASES = {
  late: "It is late",
  depot: "It has broken down, and its deliveries go out again from the depot",
  collect: "It has broken down, and others collect its goods",
};

function report() {
  const { lane, what, minutes, now } = state.dialog;
  const others = (reports) =>
    Object.fromEntries(Object.entries(reports).filter(([n]) => Number(n) !== lane.vehicle));
  const [late, broken] = [state.news.late, state.news.broken].map(others);
  if (what === "late") late[lane.vehicle] = Number(minutes);
  else broken[lane.vehicle] = what;
  const label = `Marked ${lane.title} as ${what === "late" ? "late" : "broken down"}`;
  commit(label, { news: { ...state.news, now, late, broken }, dialog: null });
}

export function ReportVehicle() {
  const { lane, what, minutes } = state.dialog;
  const choice = ([value, title]) => html`
    <label><input type="radio" name="what" checked=${what === value} onChange=${() => enter({ what: value })} /> ${title}</label>`;
  const delay = html`
    <label class="field">
      Minutes behind this plan
      <input required type="number" min="1" step="any" value=${minutes}
             onInput=${({ target }) => enter({ minutes: target.value })} />
    </label>`;
  return html`
    <${Frame} title=${lane.title} action="Mark it" onSubmit=${report}>
      ${Object.entries(CASES).map(choice)}
      <div class="fields"><${TimeNow} required />${what === "late" && delay}</div>
    <//>`;
}
