// Numbers as people read them.

const LARGE = new Intl.NumberFormat("en", { maximumFractionDigits: 1 });
const SMALL = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

export const number = (value) => (Math.abs(value) < 10 ? SMALL : LARGE).format(value);
export const signed = (value) => `${value < 0 ? "−" : "+"}${number(Math.abs(value))}`;
export const counted = (count, noun, plural = `${noun}s`) =>
  `${number(count)} ${count === 1 ? noun : plural}`;
export const joined = (...parts) => parts.filter(Boolean).join(" · ");
