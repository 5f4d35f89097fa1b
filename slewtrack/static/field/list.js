// The first screen: search, and the rings with work due, most urgent first.

import { LABELS, badge, clone, fill, moment, onButtons, part, say } from "./dom.js";
import { exact } from "./exact.js";
import { dueStates, isDue, siteClock, stopsOf } from "./known.js";
import { visitCard } from "./queue.js";
import { urls } from "./server.js";
import { all, get } from "./store.js";
import { link, sync } from "./sync.js";
import { percent } from "./wear.js";

const AT_ONCE = 40;
const choice = { search: "", show: null }; // kept while a ring is open

const searchable = (text) => text.normalize("NFKD").toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
const searchTexts = new Map();

export async function listPage(user, { saved }) {
  const node = clone("list");
  const search = Object.assign(node.querySelector("[type=search]"), { value: (choice.search = saved ? "" : choice.search) });
  let rings = [];
  let most = AT_ONCE;
  let stale, rankedOn;

  async function update(what) {
    const today = new Date().toDateString();
    stale ||= what !== "link" || rankedOn !== today;
    const loaded = await get("profile", "loaded");
    // While a large fleet loads, a full list stands still: it must not shift under a finger.
    if (stale && !(link.loading && rings.length >= AT_ONCE && what !== "visits")) {
      [stale, rankedOn] = [false, today];
      const [summaries, visits] = await Promise.all([all("summaries"), all("visits")]);
      rings = ranked(summaries, visits, user);
      const receipt = visits.find(({ id, author }) => id === saved && author === user.key);
      fill(node, { receipt: receipt && visitCard(receipt) });
      show(Boolean(loaded));
    }
    const word = link.loading ? "loading" : !loaded ? "not-loaded" : loaded.count < loaded.total ? "loaded-part" : "loaded";
    fill(node, { loaded: say(word, { ...loaded, ...link.loading, when: loaded && moment(loaded.at) }) });
  }

  function show(loaded = true) {
    const words = choice.search.split(/\s+/).map(searchable).filter(Boolean);
    const work = rings.filter((ring) => ring.work);
    const tab = words.length ? "all" : choice.show ?? (work.length ? "work" : "all");
    const found = tab === "work" ? work : rings.filter(({ text }) => words.every((word) => text.includes(word)));
    for (const button of node.querySelectorAll("[data-do=show]")) button.setAttribute("aria-pressed", button.value === tab);
    const empty = !rings.length ? (loaded ? "no-rings" : "not-loaded") : words.length ? "no-match" : "no-work";
    fill(node, {
      "work-count": String(work.length),
      "all-count": String(rings.length),
      rings: found.slice(0, most).map(ringCard),
      more: found.length > most,
      empty: !found.length && say(empty),
    });
  }

  const choose = (chosen) => {
    search.value = Object.assign(choice, chosen).search;
    most = AT_ONCE;
    show();
  };
  search.addEventListener("input", () => choose({ search: search.value }));
  onButtons(node, {
    show: ({ value }) => choose({ show: value, search: "" }),
    more: () => { most += AT_ONCE; show(); },
    reload: () => sync({ reload: true }),
  });
  await update();
  return { node, title: part(node, "title").textContent, update };
}

function ranked(summaries, visits, user) {
  const today = {};
  const visitsTo = {};
  for (const visit of visits) (visitsTo[visit.ring] ??= []).push(visit);
  return summaries.filter((summary) => summary.in_service).map((summary) => {
    const own = visitsTo[summary.id] ?? [];
    const due = dueStates(summary, own, (today[summary.zone] ??= siteClock(summary.zone).date));
    const stop = stopsOf(summary, own).length > 0;
    const draft = own.some(({ state, author }) => state === "draft" && author === user.key);
    const waiting = own.some(({ state }) => state === "waiting");
    const measured = own.some(({ body, stored }) => !stored && body?.records.some(({ task }) => /tilting|depression/.test(task)));
    const names = [summary.tag, summary.machine, summary.site, summary.model, summary.serials].join("\n");
    if (!searchTexts.has(names)) searchTexts.set(names, names.split("\n").map(searchable).join(" "));
    const work = draft || (summary.mine && (stop || (!summary.laid_up && Object.values(due).some(isDue))));
    return { summary, due, stop, draft, waiting, measured, work, text: searchTexts.get(names) };
  }).sort((a, b) => b.stop - a.stop || b.summary.urgency - a.summary.urgency || a.summary.id - b.summary.id);
}

function ringCard({ summary, due, stop, draft, waiting, measured }) {
  const tasks = Object.entries(due).filter(([, state]) => isDue(state) && !summary.laid_up);
  const card = clone("ring", {
    tag: summary.tag,
    place: `${summary.machine} · ${summary.site}`,
    // The server's last word on wear is out of date once a measurement waits here.
    percent: !measured && summary.percent !== null && `${summary.at_least ? "≥\u00a0" : ""}${percent(exact(summary.percent).over(100))}\u00a0%`,
    condition: !measured && badge(LABELS.condition[summary.condition], summary.condition),
    badges: [
      stop && badge(say("must-stop"), "stop"),
      ...tasks.map(([task, state]) => badge(say(`task-${state}`, { task: LABELS.task[task] }), state)),
      summary.laid_up && badge(say("laid-up"), "plain"),
      draft && badge(say("state-draft"), "plain"),
      waiting && badge(say("state-waiting"), "plain"),
    ],
  });
  card.querySelector("a").href = `${urls.home}rings/${summary.id}/`;
  return card;
}
