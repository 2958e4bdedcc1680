// Preact draws the page. It puts every value in as text, so users' text stays text.

import htm from "./vendor/htm.js";
import { h } from "./vendor/preact.js";

export { useEffect, useLayoutEffect, useMemo, useRef } from "./vendor/hooks.js";
export { render } from "./vendor/preact.js";
export const html = htm.bind(h);

/** Returns the names that are not empty or false, as one `class`. */
export const classes = (...names) => names.filter(Boolean).join(" ");
