// Keeps the user's rings on the device, a page at a time and the most urgent first.

import { visitsOf } from "./sending.js";
import { ask } from "./server.js";
import { changes, finishLoading, get, keepSheets } from "./store.js";

const LEAST_AGE_MS = 10 * 60_000;
const AGE_MS_A_RING = 1000; // a large fleet is loaded less often
let attempt; // one that was cut short goes on from there
changes.addEventListener("user", () => { attempt = null; });

export async function loadRings(user, ids) {
  const answer = await ask(`rings/?ids=${ids.join(",")}`);
  if (answer.rings) await keepSheets(user, answer);
  return Boolean(answer.rings);
}

export async function loadFleet(user, { always, progress }) {
  const before = await get("profile", "loaded");
  const age = Math.abs(Date.now() - before?.at);
  if (!always && !attempt && age < Math.max(LEAST_AGE_MS, before?.count * AGE_MS_A_RING)) return;
  const { ids, total, at_once: atOnce } = await ask("rings/");
  if (!ids) return;
  // A ring that has been taken out of service stays for as long as a visit to it is unsent.
  const unsent = async () => (await visitsOf(user)).filter(({ state }) => state !== "sent").map(({ ring }) => ring);
  if (always || attempt?.user !== user.key) attempt = { user: user.key, have: new Set() };
  const { have } = attempt;
  const wanted = [...new Set([...ids, ...(await unsent())])].filter((id) => !have.has(id));
  for (let done = 0; done < wanted.length; done += atOnce) {
    progress({ done, total: wanted.length });
    const some = wanted.slice(done, done + atOnce);
    if (!(await loadRings(user, some))) return;
    for (const id of some) have.add(id);
  }
  attempt = null;
  await finishLoading(user, new Set([...ids, ...(await unsent())]), { at: Date.now(), count: ids.length, total });
}
