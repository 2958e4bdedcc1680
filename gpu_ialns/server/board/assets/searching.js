// Searches and look-ups. Each is a job on the server, so it goes on while the page reloads.

import { amend, commit, dayOf, hasBegun } from "./day.js";
import { sentForm } from "./form/sending.js";
import { keepRoutes } from "./plan/editing.js";
import { ask } from "./server.js";
import { KEPT, state, update } from "./state.js";
import { whileBusy } from "./waiting.js";

const POLL_MS = 250;
const RETRY_MS = 1500;
const PATIENCE_SECONDS = 15;
const SAMPLE_SECONDS = 1;

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const limit = () => (state.timeLimit ? { time_limit: Number(state.timeLimit) } : {});

export const planAfresh = () => start("search", "Planned the routes", limit());

export const planSample = () => start("search", "Planned the sample", { time_limit: SAMPLE_SECONDS });

/** Plans from the present plan: all but its locked routes, and from the time now if there is one. */
export function planAgain() {
  const { now, reports, keep } = state.news;
  const asked = { ...limit(), now: now.trim(), keep, plan: state.day.plan, lock: state.locked };
  for (const [vehicle, { kind, value }] of Object.entries(reports)) {
    asked[kind] = { ...asked[kind], [vehicle]: value };
  }
  return start("search", now.trim() ? `Re-planned at ${now}` : "Planned the rest again", asked);
}

export const lookUpAddresses = () => start("look-up", "Looked up the addresses", {});

function start(kind, label, asked) {
  return whileBusy("Sending the orders…", async (signal) => {
    const form = sentForm();
    const { id } = await ask(`page/${kind}`, { body: { form, ...asked }, signal });
    const job = { id, kind, label, form: JSON.stringify(form), isAfresh: !asked.plan };
    update({ job, progress: [], announcement: "" });
    followJob();
  });
}

/** Watches the job under way, if there is one, until it ends. */
export async function followJob() {
  const { job } = state;
  while (job && state.job === job && state.storage !== "elsewhere") {
    try {
      const answer = await ask(`jobs/${job.id}`, { seconds: PATIENCE_SECONDS });
      if (state.job === job) take(job, answer);
      await pause(POLL_MS);
    } catch (error) {
      if (state.job !== job) return;
      if (error.status === 404)
        return end("The server no longer has the search. It may have been restarted.");
      update({ trouble: `${error.message} The page keeps asking.` });
      await pause(RETRY_MS);
    }
  }
}

/** Stops the job, which then gives the best so far. One that cannot be reached is given up. */
export async function stopJob() {
  const { job } = state;
  update({ stopping: job.id });
  try {
    await ask(`jobs/${job.id}`, { method: "DELETE", seconds: PATIENCE_SECONDS });
  } catch (error) {
    if (state.job === job) end(error.message);
  }
}

const end = (trouble) => update({ job: null, trouble });

function take(job, { status, plan: answer, progress, error }) {
  if (status === "queued" || status === "running") {
    update({ trouble: "", progress: progress ? [...state.progress, progress] : state.progress });
  } else if (status === "failed") {
    end(error);
  } else if (!answer) {
    update({ job: null, trouble: "", announcement: "Stopped before there was a result." });
  } else if (job.kind === "look-up") {
    amend(job.label, { matches: { ...state.form.matches, ...answer.matches } }, { job: null });
    if (state.view === "plan" && !hasBegun()) keepRoutes();
  } else {
    const day = dayOf(job.form, answer);
    const news = job.isAfresh ? KEPT.news : { ...state.news, reports: {} };
    const frame = job.isAfresh ? null : state.frame;
    commit(job.label, { day, locked: answer.locked, news, job: null, view: "plan", chosen: null, frame });
  }
}
