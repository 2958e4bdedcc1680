import { html } from "../html.js";
import { KEPT, state, update } from "../state.js";
import { Frame } from "./parts.js";

function clearDay() {
  const { corrections, timeLimit } = state;
  update({ ...KEPT, corrections, timeLimit, dialog: null, announcement: "", chosen: null, query: "" });
}

export const ClearDay = () => html`
  <${Frame} title="Start a new day" action="Forget this day" onSubmit=${clearDay}>
    <p>This browser forgets the orders, the vehicles and the plan, and that cannot be undone. It keeps your corrections of columns.</p>
  <//>`;
