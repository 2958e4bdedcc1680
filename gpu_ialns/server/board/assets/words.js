// Numbers as people read them.

const LARGE = new Intl.NumberFormat("en", { maximumFractionDigits: 1 });
const SMALL = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

export const number = (value) => (Math.abs(value) < 10 ? SMALL : LARGE).format(value);
export const signed = (value) => `${value < 0 ? "−" : "+"}${Math.abs(value).toFixed(2)}`;
export const counted = (count, noun, plural = `${noun}s`) =>
  `${number(count)} ${count === 1 ? noun : plural}`;
export const joined = (...parts) => parts.filter(Boolean).join(" · ");

/** Returns what is wrong with a plan's routes. A window that a delay has excused is merely late. */
export const faultsOf = ({ violations, excused }) =>
  joined(
    violations > excused && counted(violations - excused, "broken rule"),
    excused && `${number(excused)} late`,
  );
