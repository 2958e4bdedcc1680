// The page's frame: its header, its two views, and what concerns both.

import { ActionBar } from "./action-bar.js";
import { isOccupied, isPending, redo, undo } from "./day.js";
import { Dialog } from "./dialogs/dialog.js";
import { openDialog } from "./dialogs/parts.js";
import { takeSample } from "./form/sending.js";
import { FormView } from "./form/view.js";
import { html } from "./html.js";
import { PlanView } from "./plan/view.js";
import { planSample } from "./searching.js";
import { ask } from "./server.js";
import { state, update } from "./state.js";
import { whileBusy } from "./waiting.js";

export function Page() {
  if (state.storage === "elsewhere") return html`<${Elsewhere} />`;
  const isPlan = state.view === "plan" && state.day;
  return html`
    <${Header} isPlan=${isPlan} />
    ${state.needsToken && html`<${TokenBox} />`}
    ${state.storage === "failed" && html`<${NotKept} />`}
    <main key=${isPlan ? "plan" : "orders"}>
      ${isPlan ? html`<${PlanView} />` : html`<div class="orders-view"><${FormView} onSample=${trySample} /></div>`}
    </main>
    <${ActionBar} isPlan=${isPlan} />
    ${state.dialog && html`<${Dialog} />`}`;
}

async function trySample() {
  await whileBusy("Fetching the sample…", async (signal) => takeSample(await ask("page/sample", { signal })));
  if (!state.trouble && state.form.orders) planSample();
}

function Header({ isPlan }) {
  const tab = (view, isCurrent, title, disabled) => html`
    <button aria-current=${isCurrent ? "page" : null} disabled=${disabled} onClick=${() => update({ view })}>
      ${title}
    </button>`;
  const travel = (title, steps, action) => html`
    <button title=${steps.length ? `${title}: ${steps.at(-1).label}` : null}
            disabled=${isOccupied() || !steps.length} onClick=${action}>${title}</button>`;
  return html`
    <header class="bar">
      <h1>Plan routes</h1>
      <nav class="tabs">
        ${tab("orders", !isPlan, "Orders and vehicles")}
        ${tab("plan", isPlan, html`Plan ${isPending() && html`<span class="flag tight">out of date</span>`}`, !state.day)}
      </nav>
      ${travel("Undo", state.past, undo)}
      ${travel("Redo", state.future, redo)}
      <button disabled=${isOccupied() || !state.form.orders} onClick=${() => openDialog("clear")}>New day</button>
      <button disabled=${!state.day} onClick=${() => openDialog("download")}>Download</button>
    </header>`;
}

const TokenBox = () => html`
  <form class="notice" onSubmit=${(event) => event.preventDefault()}>
    <input autocomplete="username" hidden />
    <label for="token">
      This server needs its token. ${state.token ? "That is not it yet." : "Whoever runs it can tell you."}
    </label>
    <input id="token" type="password" autocomplete="current-password" value=${state.token}
           onInput=${({ target }) => update({ token: target.value, trouble: "" })} />
  </form>`;

const NotKept = () => html`
  <p class="notice" role="alert">This browser cannot store the day, so a reload loses it. Download what you need.</p>`;

const Elsewhere = () => html`
  <main>
    <section class="card elsewhere">
      <h1>The day is open in another tab</h1>
      <button class="primary" onClick=${() => location.reload()}>Work on it here</button>
    </section>
  </main>`;
