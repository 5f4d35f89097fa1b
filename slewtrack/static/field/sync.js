// When to talk to the server, and who is signed in.

import { loadFleet } from "./loading.js";
import { sendVisits } from "./sending.js";
import { ask, endSession } from "./server.js";
import { changes, currentUser, get, setUser } from "./store.js";

const FIRST_RETRY_MS = 2000;
const LONGEST_WAIT_MS = 60_000;

/** `state` is "unknown", "online", "offline" or "signed_out". `changes` fires "link" when this changes. */
export const link = { state: "unknown", loading: null };
let running, again, timer, loading, reloadWanted;
let wait = FIRST_RETRY_MS;

function report(fields) {
  Object.assign(link, fields);
  changes.dispatchEvent(new Event("link"));
}

/** One round at a time; a call during a round brings on another. */
export function sync({ reload = false } = {}) {
  again = true;
  reloadWanted ||= reload;
  return (running ??= (async () => {
    let finished = false;
    try {
      while (again) {
        again = false;
        finished = await round();
      }
    } finally {
      running = null;
      retryIn(finished ? LONGEST_WAIT_MS : wait);
      wait = finished ? FIRST_RETRY_MS : Math.min(2 * wait, LONGEST_WAIT_MS);
    }
  })());
}

function retryIn(ms) {
  clearTimeout(timer);
  timer = setTimeout(sync, ms);
}

async function round() {
  let { user, status } = await ask("session/");
  if (user && user.key === (await get("profile", "sign out"))) {
    await endSession();
    ({ status } = await ask("session/"));
    user = null;
  }
  if (!user) {
    report({ state: status === 401 ? "signed_out" : "offline" });
    return status === 401;
  }
  await setUser(user);
  report({ state: "online" });
  loading ??= load(user); // beside the sending, which a large fleet must not hold up
  return !(await sendVisits(user));
}

async function load(user) {
  const always = reloadWanted;
  reloadWanted = false;
  try {
    await loadFleet(user, { always, progress: (pages) => report({ loading: pages }) });
  } finally {
    loading = null;
    report({ loading: null });
  }
}

/** The fleet goes at once. With no network, the session ends as soon as there is one. */
export async function signOut() {
  await setUser(null, { signOutLater: (await currentUser())?.key });
  await sync();
}

export function startSync() {
  addEventListener("online", () => { wait = FIRST_RETRY_MS; sync(); });
  addEventListener("offline", () => report({ state: "offline" }));
  document.addEventListener("visibilitychange", () => document.hidden || sync());
  return sync();
}
