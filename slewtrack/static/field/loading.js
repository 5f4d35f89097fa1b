// Keeps the user's rings on the device, a page at a time and the most urgent first.

import { visitsOf } from "./sending.js";
import { ask } from "./server.js";
import { finishLoading, get, keepSheets } from "./store.js";

const LEAST_AGE_MS = 10 * 60_000;
const AGE_MS_A_RING = 1000; // a large fleet is loaded less often

export async function loadRings(user, ids) {
  const answer = await ask(`rings/?ids=${ids.join(",")}`);
  if (answer.rings) await keepSheets(user, answer);
  return Boolean(answer.rings);
}

/** Gives false if it was cut short. What had arrived by then is kept. */
export async function loadFleet(user, { always, progress }) {
  const before = await get("profile", "loaded");
  const age = Math.abs(Date.now() - before?.at);
  if (!always && age < LEAST_AGE_MS) return true;
  if (!always && age < before?.count * AGE_MS_A_RING) return true;
  const { ids, total, at_once: atOnce } = await ask("rings/");
  if (!ids) return false;
  // A ring that has been taken out of service stays for as long as a visit to it is unsent.
  const unsent = async () => (await visitsOf(user)).filter(({ state }) => state !== "sent").map(({ ring }) => ring);
  const wanted = [...new Set([...ids, ...(await unsent())])];
  for (let done = 0; done < wanted.length; done += atOnce) {
    progress({ done, total: wanted.length });
    if (!(await loadRings(user, wanted.slice(done, done + atOnce)))) return false;
  }
  await finishLoading(user, new Set([...ids, ...(await unsent())]), { at: Date.now(), count: ids.length, total });
  return true;
}
