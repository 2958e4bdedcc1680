// Taking the files of orders and of vehicles.

import { amend } from "../day.js";
import { classes, html } from "../html.js";
import { state, update } from "../state.js";
import { reading, setForm } from "./sending.js";

// These belong to one file, while the other boxes are worth keeping for the next.
const OF_FILE = {
  orders: { header: null, day: "", moves_depot: false },
  fleet: { fleet_header: null, fleet_sheet: "" },
};
const lastChosen = {};

export const FileButton = ({ name, title, isPrimary }) => html`
  <label class=${classes("form-file", isPrimary && "primary")}>${title}
    <input type="file" name=${name} onChange=${({ target }) => {
      takeFile(name, target.files[0]);
      target.value = ""; // Otherwise the same file, once mended, could not be chosen again.
    }} />
  </label>`;

export async function takeFile(key, file) {
  if (!file) return;
  lastChosen[key] = file;
  try {
    const taken = { name: file.name, data: await encoded(file) };
    if (lastChosen[key] !== file) return;
    if (key === "fleet") setFleet(taken);
    else setOrders(taken);
  } catch (error) {
    update({ trouble: error.message });
  }
}

export const setFleet = (fleet) => setForm({ fleet, ...(isMended("fleet", fleet) ? {} : OF_FILE.fleet) });

function setOrders(orders) {
  if (!isMended("orders", orders)) setOtherSheet(orders);
  else if (orders.data === state.form.orders.data) setForm({ orders });
  else setOtherRows({ orders });
}

function setOtherSheet(orders) {
  setForm({ orders, ...OF_FILE.orders }, { reading: null });
  dropAmendments("sheet");
}

/** Drops what was added and cancelled for another sheet or day, and says so. */
export function dropAmendments(what) {
  const { added = [], cancelled = [] } = state.form;
  if (!added.length && !cancelled.length) return;
  const trouble = `What was added or cancelled on the board is not applied to this ${what}. Undo applies it.`;
  amend("Dropped the added and cancelled orders", { added: [], cancelled: [] }, { trouble });
}

const isMended = (key, file) => file?.name === state.form[key]?.name;

/** Makes a change after which a row's number, as an id, may mean another order. */
export function setOtherRows(changes) {
  const { has_ids, added = [] } = reading();
  const cancelled = state.form.cancelled ?? [];
  const kept = cancelled.filter((id) => has_ids || added.includes(id));
  if (kept.length === cancelled.length) return setForm(changes);
  const trouble = "The sheet has no ids, and its rows may have moved. Cancel those orders again.";
  setForm({ ...changes, cancelled: kept }, { trouble });
}

function encoded(file) {
  const { megabytes = Infinity } = reading();
  return new Promise((resolve, reject) => {
    if ((file.size * 4) / 3 > megabytes * 2 ** 20)
      throw new Error(`${file.name} is too large for this server.`);
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split("base64,")[1] ?? "");
    reader.onerror = () => reject(new Error(`${file.name} cannot be read.`));
    reader.readAsDataURL(file);
  });
}

/** Takes a file that is dropped anywhere, in either view. */
export function takeDrops() {
  const onFiles = (type, act) =>
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      act?.(event);
    });
  onFiles("dragover");
  onFiles("drop", ({ target, dataTransfer }) => {
    takeFile(target.closest(".form-vehicles") ? "fleet" : "orders", dataTransfer.files[0]);
  });
}
