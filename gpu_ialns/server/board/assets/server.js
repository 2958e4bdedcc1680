// Asking the server. Every address is relative, so that the page works under a proxy's prefix.

import { state, update } from "./state.js";

const PATIENCE_SECONDS = 120;

/** A request that failed, with a message for the planner. `status` is 0 if nothing answered. */
export class Refusal extends Error {
  constructor(message, status = 0) {
    super(message);
    this.status = status;
  }
}

/** Returns the server's reply, or throws a `Refusal`. If `signal` aborts, it throws its reason. */
export async function request(path, { body, method = body ? "POST" : "GET", signal, seconds } = {}) {
  const patience = AbortSignal.timeout(1000 * (seconds ?? PATIENCE_SECONDS));
  const token = state.token.trim();
  try {
    const reply = await fetch(path, {
      method,
      body: body && JSON.stringify(body),
      headers: token ? { Authorization: `Bearer ${encodeToken(token)}` } : {},
      signal: signal ? AbortSignal.any([signal, patience]) : patience,
    });
    const content = await reply.blob();
    if (method === "POST" || reply.status === 401) update({ needsToken: reply.status === 401 });
    if (reply.ok) return content;
    throw new Refusal(await whyRefused(reply.status, content), reply.status);
  } catch (error) {
    signal?.throwIfAborted();
    throw error instanceof Refusal ? error : new Refusal("The server does not answer.");
  }
}

/** Returns the server's JSON reply. */
export const ask = async (path, options) => JSON.parse(await (await request(path, options)).text());

// A header cannot hold most letters beyond ASCII, and no right token has any.
const encodeToken = (token) => token.replace(/[^!-~]/g, "?");

async function whyRefused(status, content) {
  if (status === 401) return "Enter the server's token, above.";
  if (status === 503) return "The server is busy. Try again in a moment.";
  try {
    return String(JSON.parse(await content.text()).error ?? `The server answered ${status}.`);
  } catch {
    return `The server answered ${status}.`; // A proxy's own errors are not JSON.
  }
}
