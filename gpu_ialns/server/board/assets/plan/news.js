// What the dispatcher must know of the whole day: whom to phone, what has changed, and warnings.

import { downloadDriversPages } from "../dialogs/downloads.js";
import { html } from "../html.js";
import { state, update } from "../state.js";
import { joined, number } from "../words.js";
import { bringBack } from "./editing.js";
import { chipOf, keyOf, ordersOf, titleOf } from "./stops.js";

const MOST_LISTED = 200;

export function News() {
  const { calls, incidents, changes, now, faults, warnings, notes, lanes } = state.day.shown;
  const doubtful = lanes.flatMap(ordersOf).filter((stop) => stop.pin?.doubt);
  const text = (words) => html`<li>${words}</li>`;
  const pages = html`<button onClick=${downloadDriversPages}>New drivers' pages</button>`;
  return html`
    ${now && html`<div class="heading"><h2>Re-planned at ${now.text}</h2>${pages}</div>`}
    ${incidents.map((words) => html`<p class="incident">${words}</p>`)}
    ${list("To phone", "fault", calls.map(call))}
    ${now && (list("What changed", "", changes.map(change)) || html`<p class="muted">No order has changed its vehicle.</p>`)}
    ${list("Cancelled here", "", (state.form.cancelled ?? []).map(cancellation))}
    ${list("Broken rules", "fault", faults.map(text))}
    ${list("Doubtful places", "warning", doubtful.map(doubt))}
    ${list("Check before you drive", "warning", warnings.map(text))}
    ${list("Notes", "", notes.map(text))}`;
}

const list = (title, kind, items) =>
  items.length > 0 &&
  html`
    <section aria-label=${title}>
      <h3 class=${kind}>${title} (${number(items.length)})</h3>
      <ul>${items.slice(0, MOST_LISTED)}</ul>
      ${items.length > MOST_LISTED && html`<p class="muted">The report lists the rest.</p>`}
    </section>`;

const call = ({ order, name, phones, promised, now, since }) => html`
  <li>
    <b>${name || String(order)}</b>
    ${phones.map(([written, dialled]) => html` <a href="tel:${dialled}">${written}</a> `)}
    ${!since && html`<span class="flag new">new</span>`}
    <small>${joined(now, `promised ${promised}`, since && `known since ${since}`)}</small>
  </li>`;

const change = ({ kind, title, outcome }) => html`
  <li><span class="flag ${kind}">${kind}</span> <b>${title}</b><small>${outcome}</small></li>`;

const cancellation = (id) => html`
  <li class="heading"><b>${id}</b><button onClick=${() => bringBack(id)}>Bring it back</button></li>`;

function doubt(stop) {
  const show = () => {
    update({ chosen: keyOf(stop) });
    chipOf(keyOf(stop)).focus();
  };
  return html`<li><button class="hit" onClick=${show}><b>${titleOf(stop)}</b><small>${stop.pin.doubt}</small></button></li>`;
}
