// Sends a user's waiting visits. A visit or a picture leaves the device only once the server has named its id.

import { ask } from "./server.js";
import { all, changeVisit, get, keepSheets } from "./store.js";

const RECEIPT_MS = 24 * 3600_000;
const REFUSALS = [403, 404, 409, 422];

export const visitsOf = async (user) =>
  (await all("visits")).filter((visit) => visit.author === user?.key).sort((a, b) => a.changed_at - b.changed_at);

const waitingFor = async (user) => (await visitsOf(user)).filter((visit) => visit.state === "waiting");
const update = (id, fields) =>
  changeVisit(id, (visit) => (visit?.state === "waiting" ? { ...visit, ...fields(visit) } : undefined));

/** Gives the number that still wait. All readings go before any photo, so that no alert waits behind one. */
export async function sendVisits(user) {
  for (const { id, stored } of await waitingFor(user)) if (!stored) await sendRecords(user, id);
  for (const visit of await waitingFor(user)) if (visit.stored) await sendPictures(visit);
  for (const { id, state, changed_at } of await visitsOf(user)) {
    if (state === "sent" && Date.now() - changed_at > RECEIPT_MS) await changeVisit(id, () => null);
  }
  return (await waitingFor(user)).length;
}

async function sendRecords(user, id) {
  // From here on the server may have it, so it can no longer be changed on the device.
  const visit = await update(id, () => ({ tried: true }));
  if (!visit) return;
  const body = JSON.stringify({ ...visit.body, sent_at: new Date() });
  const answer = await ask(`visits/${id}/`, { method: "PUT", body, type: "application/json" });
  if (answer.id !== id) return noteFailure(id, answer);
  await keepSheets(user, answer);
  const { verdict, condition, stops } = answer.rings.find((sheet) => sheet.summary.id === visit.ring).summary;
  await update(id, () => ({ stored: true, failed: null, doubts: answer.doubts, verdict, condition, stops }));
}

async function sendPictures({ id, author, pictures }) {
  let refusal;
  for (const picture of pictures) {
    const path = `visits/${id}/pictures/${picture.id}/?${new URLSearchParams({ kind: picture.kind, author })}`;
    const body = await get("pictures", picture.id);
    const answer = await ask(path, { method: "PUT", body, type: picture.type });
    if (answer.id === picture.id) {
      await update(id, (visit) => ({ pictures: visit.pictures.filter((other) => other.id !== picture.id) }));
    } else if (REFUSALS.includes(answer.status)) refusal = answer;
    else return noteFailure(id, answer);
  }
  if (refusal) return noteFailure(id, refusal);
  await update(id, () => ({ state: "sent", failed: null, body: null, values: null, changed_at: Date.now() }));
}

const noteFailure = (id, { status, code, problems, failed }) =>
  update(id, () => (REFUSALS.includes(status) ? { state: "refused", code, problems } : { failed: failed ?? status }));
