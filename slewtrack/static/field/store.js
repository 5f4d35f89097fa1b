// What the device keeps, in IndexedDB. docs/field-guide.md describes it.
// `visits` and `pictures` hold unsent work, so no upgrade and no sign-out may clear them.

export const FORMAT = 1;
const FLEET = ["profile", "summaries", "sheets", "lists"];

/** Fires "visits", "fleet" and "user" when those change, in this tab or another. */
export const changes = new EventTarget();
const tabs = new BroadcastChannel("slewtrack-field");
tabs.onmessage = ({ data }) => changes.dispatchEvent(new Event(data));

function announce(what) {
  changes.dispatchEvent(new Event(what));
  tabs.postMessage(what);
}

const result = (request) => new Promise((resolve, reject) => {
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

let opened;

function database() {
  return (opened ??= (async () => {
    const request = indexedDB.open("slewtrack-field", FORMAT);
    request.onupgradeneeded = () => {
      for (const name of [...FLEET, "visits", "pictures"]) request.result.createObjectStore(name);
    };
    const connection = await result(request).finally(() => { if (request.error) opened = null; });
    connection.onclose = connection.onversionchange = () => {
      connection.close();
      opened = null;
    };
    return connection;
  })());
}

/** Resolves only once the change is on the disk. */
async function write(names, change) {
  const transaction = (await database()).transaction(names, "readwrite", { durability: "strict" });
  const complete = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  const stores = Object.fromEntries(names.map((name) => [name, transaction.objectStore(name)]));
  return (await Promise.all([change(stores), complete]))[0];
}

const reader = async (name) => (await database()).transaction(name).objectStore(name);
export const get = async (name, key) => result((await reader(name)).get(key));
export const all = async (name) => result((await reader(name)).getAll());
export const currentUser = () => get("profile", "user");

/** Random UUIDs without crypto.randomUUID, which a plain HTTP address lacks. */
export function newId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  const hex = [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** `change` gets the stored visit, if any, and returns the new one, null to remove it, or nothing to leave it. */
export async function changeVisit(id, change, newPictures = {}) {
  const changed = await write(["visits", "pictures"], async ({ visits, pictures }) => {
    const stored = await result(visits.get(id));
    const visit = change(stored);
    if (visit === undefined) return undefined;
    for (const [key, content] of Object.entries(newPictures)) pictures.put(content, key);
    for (const { id: key } of stored?.pictures ?? []) {
      if (!visit?.pictures.some((picture) => picture.id === key)) pictures.delete(key);
    }
    if (visit) visits.put(visit, id);
    else visits.delete(id);
    return visit;
  });
  if (changed !== undefined) announce("visits");
  return changed;
}

/** Does nothing if `user` has signed out while the answer was on its way. */
async function writeFleet(user, change) {
  await write(FLEET, async (stores) => {
    if ((await result(stores.profile.get("user")))?.key === user.key) await change(stores);
  });
  announce("fleet");
}

export const keepSheets = (user, answer) => writeFleet(user, async ({ summaries, sheets, lists }) => {
  for (const [key, items] of Object.entries(answer.lists)) lists.put(items, key);
  await Promise.all(answer.rings.map(async (sheet) => {
    const { id } = sheet.summary;
    // A slow answer must not replace one that the server gave just after it.
    const ahead = Date.parse((await result(sheets.get(id)))?.loaded_at) - Date.parse(sheet.loaded_at);
    if (ahead > 0 && ahead < 300_000) return;
    sheets.put(sheet, id);
    summaries.put(sheet.summary, id);
  }));
});

export const finishLoading = (user, ids, loaded) => writeFleet(user, async ({ summaries, sheets, profile }) => {
  for (const id of await result(summaries.getAllKeys())) {
    if (!ids.has(id)) for (const store of [summaries, sheets]) store.delete(id);
  }
  profile.put(loaded, "loaded");
});

/** Makes `user`, or nobody, the device's user. Another's fleet and receipts go; all unsent work stays. */
export async function setUser(user, { signOutLater = null } = {}) {
  const switched = await write([...FLEET, "visits"], async (stores) => {
    const before = await result(stores.profile.get("user"));
    if (!user || before?.key !== user.key) {
      for (const name of FLEET) stores[name].clear();
      for (const visit of await result(stores.visits.getAll())) {
        if (visit.state === "sent") stores.visits.delete(visit.id);
      }
    }
    if (user) stores.profile.put(user, "user");
    if (signOutLater) stores.profile.put(signOutLater, "sign out");
    return before?.key !== user?.key;
  });
  if (switched) announce("user");
}
