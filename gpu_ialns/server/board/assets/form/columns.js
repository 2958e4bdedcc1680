// How a sheet's columns are read, for the orders and for the vehicles alike.

import { classes, html } from "../html.js";
import { state } from "../state.js";
import { Choice, Link } from "./boxes.js";
import { correct, correctionsOf, undoCorrections } from "./corrections.js";
import { columnPlace, described, Messages, sheetOf, shownAt } from "./messages.js";
import { isReadable, reading } from "./sending.js";

const UNDECIDED = "?";
const IN_VAIN = "It is not used: it needs a further column, or another gives the same.";

/** Its first option leaves the choice to the server, whose tab is `found`. */
export function TabChoice({ tabs, found, ...more }) {
  const guess = found ? `${found} (guessed)` : "none";
  const options = [["", tabs.includes(state.form[more.name]) ? "guess" : guess], ...tabs.map((t) => [t, t])];
  return html`<${Choice} options=${options} ...${more} />`;
}

export function HeaderChoice({ sheet, ...more }) {
  const rows = sheet.first_rows.map(({ row, cells }) => [row, `Row ${row}: ${cells.join(", ")}`]);
  const guess = state.form[more.name] ? "guess" : `Row ${sheet.header} (guessed)`;
  return html`<${Choice} title="Headings are in" options=${[["", guess], ...rows]} ...${more} />`;
}

export function Columns({ part }) {
  const corrections = correctionsOf(part);
  const count = corrections.filter((field) => field !== null).length;
  const item = (column, position) =>
    (column.heading || column.cells.length > 0) &&
    html`<${Column} key=${position} ...${{ part, position, column }} chosen=${corrections[position]} />`;
  const undoAll = () => {
    undoCorrections(part);
    document.querySelector(`.form-${part} .form-column select`).focus();
  };
  return html`<div>
    <div class="form-columns-head">
      <p class=${count ? "remark" : "muted"}>${summary(count)}</p>
      ${count > 0 && html`<${Link} onClick=${undoAll}>Undo all<//>`}
    </div>
    <ul>${sheetOf(part).columns.map(item)}</ul>
  </div>`;
}

function summary(corrected) {
  if (!corrected) return "This is how the columns are read. Correct any that are wrong.";
  const columns = corrected === 1 ? "1 column is" : `${corrected} columns are`;
  return `${columns} read as you chose, in every sheet with these headings.`;
}

function Column({ part, position, column, chosen }) {
  const [id, place] = [`${part}-column-${position}`, columnPlace(part, position)];
  const isCorrected = chosen !== null;
  const isInDoubt = !isCorrected && shownAt(reading().warnings, place).some((each) => each.can_confirm);
  const isUndecided = !isCorrected && !column.field && (isInDoubt || column.is_for_vehicles);
  const field = chosen ?? column.field;
  // The buttons vanish once they are pressed, so the focus goes to the list.
  const press = (choice) => () => {
    correct(part, position, choice);
    document.getElementById(id).focus();
  };
  const agree = field ? "That is right" : "Only show it";
  const undecided = column.is_for_vehicles ? "for the vehicles" : "not understood";
  return html`<li class=${classes("form-column", !field && "unused", isCorrected && "corrected")}>
    <label for=${id}>${column.name}</label>
    <small>${column.cells.join(" · ") || "empty"}</small>
    <span class="form-undo">
      ${isCorrected && html`<${Link} aria-label="Undo ${column.name}" onClick=${press(null)}>Undo<//>`}
    </span>
    <select id=${id} autocomplete="off" value=${isUndecided ? UNDECIDED : field} ...${described(place)}
      onChange=${({ target }) => correct(part, position, target.value)}>
      ${isUndecided && html`<option value=${UNDECIDED} disabled>${undecided}</option>`}
      <option value="">only shown</option>
      ${Object.entries(sheetOf(part).fields).map(optionGroup)}
    </select>
    ${chosen && !column.is_used && isReadable() && html`<p class="form-warning">${IN_VAIN}</p>`}
    <${Messages} place=${place}>
      ${isInDoubt && html`<button aria-label="${agree}: ${column.name}" onClick=${press(field)}>${agree}</button>`}
    <//>
  </li>`;
}

const optionGroup = ([label, titles]) => html`
  <optgroup label=${label}>
    ${Object.entries(titles).map(([field, title]) => html`<option value=${field}>${title}</option>`)}
  </optgroup>`;
