// The view "Orders and vehicles".

import { html } from "../html.js";

export const FormView = () => html`<section class="card"><h2>Orders</h2></section>`;
