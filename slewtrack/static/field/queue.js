// The visits on this device: drafts, those that wait, those that were refused, and today's receipts.

import { LABELS, badge, clone, confirmed, fill, go, lines, moment, onButtons, part, say } from "./dom.js";
import { urls } from "./server.js";
import { all, changeVisit, get, newId } from "./store.js";
import { signOut, sync } from "./sync.js";

const ORDER = ["refused", "draft", "waiting", "sent"];
const TONES = { refused: "error", draft: "plain", waiting: "plain", sent: "success" };

const mayChange = ({ state, stored, tried }) => !stored && (state !== "waiting" || !tried);

export function visitCard(visit) {
  const { state, pictures } = visit;
  const stops = state === "draft" ? [] : visit.stops;
  const card = clone("queued", {
    tag: visit.tag,
    state: badge(say(`state-${state}`), TONES[state]),
    when: moment(visit.changed_at),
    logged: state !== "draft" && visit.logged.join(" · "),
    skipped: state !== "draft" && visit.skipped.length && say("skipped", { tasks: visit.skipped.join(", ") }),
    pictures: state !== "draft" && pictures.length && say(visit.stored ? "pictures-left" : "pictures-wait", { count: pictures.length }),
    stops: stops.length > 0,
    "stop-reasons": stops.join(" "),
    "stop-unsent": !visit.stored,
    verdict: visit.verdict && [badge(LABELS.condition[visit.condition], visit.condition), " ", visit.verdict],
    doubts: visit.doubts?.length && lines([say("under-review"), ...visit.doubts]),
    problems: state === "refused" && lines(visit.problems),
    failed: state === "waiting" && visit.failed && say(visit.failed === "network" ? "failed-network" : "failed-status", { status: visit.failed }),
    change: mayChange(visit) && say(`change-${state}`),
    retry: state === "refused",
    download: state === "refused" || (state === "waiting" && Boolean(visit.failed)),
    discard: state === "refused",
    logbook: state === "sent",
  });
  part(card, "logbook").href = `${urls.ringPage.replace("0", visit.ring)}#logbook`;
  const ifRefused = (change) => changeVisit(visit.id, (stored) => (stored?.state === "refused" ? change(stored) : undefined));
  onButtons(card, {
    change: () => reopen(visit.id),
    retry: () => ifRefused((stored) => ({ ...stored, state: "waiting" })).then(() => sync()),
    download: () => download(visit),
    discard: async () => (await confirmed("discard-refused")) && ifRefused(() => null),
  });
  return card;
}

/** Makes a visit a draft again. One whose id the server knows with other content needs a new id. */
async function reopen(id) {
  let draft = await changeVisit(id, (visit) => (visit && mayChange(visit) ? { ...visit, state: "draft" } : undefined));
  if (draft?.code === "id_taken") {
    const pictures = draft.pictures.map((picture) => ({ ...picture, id: newId() }));
    const contents = await Promise.all(draft.pictures.map(async (old, index) => [pictures[index].id, await get("pictures", old.id)]));
    const renamed = { ...draft, id: newId(), code: null, pictures };
    draft = await changeVisit(renamed.id, () => renamed, Object.fromEntries(contents));
    await changeVisit(id, () => null);
  }
  if (draft) go(`${urls.home}rings/${draft.ring}/?draft=${draft.id}`);
}

/** The last resort for a visit that cannot be sent: one file with all of it, its pictures as data URLs. */
async function download({ id, tag, body, pictures }) {
  const asText = async ({ id: key, kind, type }) => {
    const reader = new FileReader();
    reader.readAsDataURL(new Blob([await get("pictures", key)], { type }));
    await new Promise((resolve) => { reader.onloadend = resolve; });
    return { id: key, kind, content: reader.result };
  };
  const content = JSON.stringify({ id, tag, ...body, pictures: await Promise.all(pictures.map(asText)) }, null, 1);
  const href = URL.createObjectURL(new Blob([content], { type: "application/json" }));
  Object.assign(document.createElement("a"), { href, download: `visit-${id}.json` }).click();
}

/** What waits for other users of this device, without saying what is in it. */
export function othersWork(visits, user) {
  const counts = new Map();
  for (const { author, author_name: name, state } of visits) {
    if (author !== user?.key && state !== "sent") counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return lines([...counts].map(([name, count]) => say("others", { name, count })));
}

export async function queuePage(user) {
  const node = clone("device", { user: say("signed-in-as", { name: user.name }) });
  let unsent = 0;
  async function update(what) {
    if (what === "link" || what === "fleet") return;
    const visits = await all("visits");
    const own = visits.filter(({ author }) => author === user.key)
      .sort((a, b) => ORDER.indexOf(a.state) - ORDER.indexOf(b.state) || b.changed_at - a.changed_at);
    unsent = own.filter(({ state }) => state !== "sent").length;
    fill(node, { visits: own.map(visitCard), empty: !own.length, others: othersWork(visits, user) });
  }
  onButtons(node, {
    send: () => sync(),
    async "sign-out"() {
      if (await confirmed("sign-out", { unsent: unsent && say("sign-out-unsent", { count: unsent }) })) await signOut();
    },
  });
  await update();
  return { node, title: part(node, "title").textContent, update };
}
