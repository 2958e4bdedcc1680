// Draws the page from the state, whenever that changes.

import { keepReading } from "./form/sending.js";
import { FormView } from "./form/view.js";
import { html, render } from "./html.js";
import { state, update, watch } from "./state.js";
import { restore } from "./storage.js";

const Page = () => html`
  <header class="bar">
    <h1>Plan routes</h1>
    ${
      state.needsToken &&
      html`<input id="token" type="password" value=${state.token} onInput=${({ target }) => update({ token: target.value })} />`
    }
  </header>
  <main><div class="orders-view"><${FormView} /></div></main>
  <footer class="bar"></footer>`;

const draw = () => render(html`<${Page} />`, document.body);

await restore();
watch(draw);
keepReading();
draw();
