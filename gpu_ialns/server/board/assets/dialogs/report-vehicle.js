import { commit } from "../day.js";
import { html } from "../html.js";
import { isTimeNow } from "../plan/editing.js";
import { nameOf, ordersOf } from "../plan/stops.js";
import { state } from "../state.js";
import { enter, Frame, TimeNow } from "./parts.js";

const CASES = {
  late: "It is late",
  at: "It is just reaching a stop, whatever the plan says",
  depot: "It has broken down, and its deliveries go out again from the depot",
  collect: "It has broken down, and others collect its goods",
};

/** Returns the key and the value that the server takes, and the words for them. */
function reportOf({ lane, what, minutes, stop }) {
  if (what === "late") return { kind: "late", value: Number(minutes), words: `is ${minutes} min late` };
  if (what !== "at") return { kind: "broken", value: what, words: "has broken down" };
  const reached = ordersOf(lane)[stop];
  return { kind: "at", value: reached.id, words: `reaches ${nameOf(reached)}` };
}

async function report() {
  const { lane, now } = state.dialog;
  const { words, ...report } = reportOf(state.dialog);
  if (!(await isTimeNow(now))) return;
  const text = `${lane.title} ${words} at ${now}`;
  const reports = { ...state.news.reports, [lane.vehicle]: { ...report, text } };
  commit(`Noted that ${text}`, { news: { ...state.news, now, reports }, dialog: null });
}

export function ReportVehicle() {
  const { lane, what, minutes, stop } = state.dialog;
  const cases = Object.entries(CASES).filter(([value]) => value !== "at" || lane.span);
  const choice = ([value, title]) => html`
    <label><input type="radio" name="what" checked=${what === value} onChange=${() => enter({ what: value })} /> ${title}</label>`;
  const late = html`
    <label class="field">
      Minutes behind this plan
      <input required type="number" min="1" step="any" value=${minutes}
             onInput=${({ target }) => enter({ minutes: target.value })} />
    </label>`;
  const at = html`
    <label class="field">
      Which stop
      <select value=${stop} onChange=${({ target }) => enter({ stop: target.selectedIndex })}>
        ${ordersOf(lane).map((each, index) => html`<option value=${index}>${each.time} ${nameOf(each)}</option>`)}
      </select>
    </label>`;
  return html`
    <${Frame} title=${lane.title} action="Mark it" onSubmit=${report}>
      ${cases.map(choice)}
      <div class="fields"><${TimeNow} required />${{ late, at }[what]}</div>
    <//>`;
}
