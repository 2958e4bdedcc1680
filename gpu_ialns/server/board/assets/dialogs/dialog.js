// The one dialog that may be open. What is typed into it is in `state.dialog`.

import { html, useEffect, useRef } from "../html.js";
import { state, update } from "../state.js";
import { AddOrder } from "./add-order.js";
import { ClearDay } from "./clear-day.js";
import { Downloads } from "./downloads.js";
import { ReportVehicle } from "./report-vehicle.js";
import { TypePosition } from "./type-position.js";

const CONTENTS = {
  add: AddOrder,
  clear: ClearDay,
  download: Downloads,
  position: TypePosition,
  report: ReportVehicle,
};

export function Dialog() {
  const dialog = useRef();
  useEffect(() => {
    const opener = document.activeElement;
    dialog.current.showModal();
    return () => setTimeout(() => opener.focus());
  }, []);
  return html`
    <dialog ref=${dialog} class="card" aria-labelledby="dialog-title" onClose=${() => update({ dialog: null })}>
      <${CONTENTS[state.dialog.kind]} />
    </dialog>`;
}
