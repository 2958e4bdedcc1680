// The form's cards, and the controls for its keys.

import { html } from "../html.js";
import { state } from "../state.js";
import { boxPlace, described, Messages, Notes, partPlace } from "./messages.js";
import { setForm } from "./sending.js";

/** One part of the form, with the messages and notes about it as a whole. */
export const Card = ({ part, title, about, actions, children }) => html`
  <section class="card form-${part}" aria-labelledby="${part}-title">
    <div class="form-heading">
      <h2 id="${part}-title">${title}</h2>
      <p class="muted">${about}</p>
      ${actions}
    </div>
    <${Messages} place=${partPlace(part)} />
    ${children}
    <${Notes} part=${part} />
  </section>`;

export const Link = (props) => html`<button class="form-link" ...${props} />`;

export const TextField = ({ title, place, value = "", onText, ...more }) => html`
  <label class="field">${title}
    <input value=${value} onInput=${({ target }) => onText(target.value)}
      autocomplete="off" autocapitalize="off" spellcheck=${false} ...${described(place)} ...${more} />
  </label>`;

export const Box = ({ name, onText = (text) => setForm({ [name]: text }), ...more }) =>
  html`<${TextField} name=${name} place=${boxPlace(name)} value=${state.form[name]} onText=${onText} ...${more} />`;

/** `options` has pairs of a value and its title. A value that is not among them shows as the first. */
export function Choice({ name, title, options, onChoice = (value) => setForm({ [name]: value }) }) {
  const [value] = options.find(([each]) => each === state.form[name]) ?? options[0];
  return html`<label class="field">${title}
    <select name=${name} autocomplete="off" value=${value} ...${described(boxPlace(name))}
      onChange=${({ target }) => onChoice(options[target.selectedIndex][0])}>
      ${options.map(([each, text]) => html`<option value=${each}>${text}</option>`)}
    </select>
  </label>`;
}

export const Tick = ({ name, title }) => html`
  <label class="form-tick">
    <input type="checkbox" name=${name} autocomplete="off" checked=${Boolean(state.form[name])}
      ...${described(boxPlace(name))} onChange=${({ target }) => setForm({ [name]: target.checked })} />
    ${title}
  </label>`;

/** A row of controls, and below it the messages about those with these names. */
export const Row = ({ names, children }) => html`
  <div class="form-row">${children}</div>
  ${names.map((name) => html`<${Messages} key=${name} place=${boxPlace(name)} />`)}`;
