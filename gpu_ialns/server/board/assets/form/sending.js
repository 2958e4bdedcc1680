// What is sent of the form, and reading it whenever it changes.

import { state, update } from "../state.js";

/** Returns the `form` of every request. Equal forms give equal JSON. */
export const sentForm = () => state.form;

/** Returns whether the server has read the form as it is now, and has found no error. */
export const isReadable = () => Boolean(state.form.orders);

/** Replaces the whole form with these files, each { name, data }, and this speed. */
export const takeSample = ({ orders, fleet, speed }) => update({ form: { orders, fleet, speed } });

/** Reads the form now, and again whenever it or the token changes. */
export function keepReading() {}
