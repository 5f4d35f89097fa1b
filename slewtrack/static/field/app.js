// Starts the app, shows the page that the address names, and keeps the bar at the top up to date.

import { clone, fill, go, part, say } from "./dom.js";
import { formPage } from "./form.js";
import { listPage } from "./list.js";
import { loadRings } from "./loading.js";
import { othersWork, queuePage } from "./queue.js";
import { visitsOf } from "./sending.js";
import { urls } from "./server.js";
import { all, changes, currentUser, get } from "./store.js";
import { link, startSync } from "./sync.js";

const main = document.querySelector("main");
let page, freshened;
let turn = 0;

async function pageAt({ pathname, search }) {
  const query = new URLSearchParams(search);
  const user = await currentUser();
  if (!user) return waitingPage("nobody", ["link"], async () => ({ [`nobody-${link.state}`]: true, others: othersWork(await all("visits")) }));
  const id = Number(/rings\/(\d+)\/$/.exec(pathname)?.[1]);
  if (!id) return query.has("device") ? queuePage(user) : listPage(user, { saved: query.get("saved") });

  // The label of a ring that has been replaced opens the one in its place.
  const current = query.has("draft") || (await get("summaries", id))?.in_service;
  const successor = !current && (await all("summaries")).find(({ replaces, in_service: live }) => live && replaces.includes(id));
  const ring = successor ? successor.id : id;
  const form = await formPage(ring, user, { draftId: query.get("draft"), replaced: successor });
  const missing = () => waitingPage("missing", ["fleet", "link"], () => ({ [`missing-${link.state}`]: true }));
  return { ...(form ?? (await missing())), user, ring };
}

/** An open ring is fetched anew, once, as soon as there is a signal. */
function freshen() {
  if (page?.ring === freshened || (page?.ring && link.state !== "online")) return;
  freshened = page?.ring;
  if (freshened) loadRings(page.user, [freshened]).then((loaded) => { if (!loaded) freshened = null; });
}

/** A page that stands in until one of the `awaited` changes lets the real one open. */
async function waitingPage(template, awaited, contents) {
  const node = clone(template, await contents());
  return { node, title: node.querySelector("h1").textContent, update: (what) => awaited.includes(what) && route() };
}

async function route() {
  const mine = ++turn;
  const before = link.state;
  const next = await pageAt(location);
  if (mine !== turn) return;
  page = next;
  main.replaceChildren(page.node);
  document.title = `${page.title} · SlewTrack`;
  scrollTo(0, 0);
  (page.focus || main).focus({ preventScroll: true });
  // The server may have answered while the page was being put together.
  if (link.state !== before) page.update("link");
  freshen();
  await showBar();
}

async function showBar() {
  const user = await currentUser();
  const visits = await visitsOf(user);
  const count = (wanted) => visits.filter(({ state }) => state === wanted).length;
  const [waiting, refused, drafts] = ["waiting", "refused", "draft"].map(count);
  const queue = refused ? "bar-refused" : waiting ? "bar-waiting" : drafts ? "bar-drafts" : "bar-sent";
  const words = [link.state === "offline" && say("bar-offline"), say(queue, { count: refused || waiting || drafts })];
  fill(document, {
    bar: Boolean(user),
    who: user?.name,
    queue: words.filter(Boolean).join(" · "),
    expired: Boolean(user) && link.state === "signed_out",
  });
  part(document, "bar").dataset.state = queue;
  for (const anchor of document.querySelectorAll("[data-sign-in]")) {
    anchor.href = `${urls.signIn}?${new URLSearchParams({ next: location.pathname })}`;
  }
}

// A full disk, or storage that the browser forbids, must never look like a saved visit.
function showFailure(error) {
  fill(document, { failure: true, "failure-cause": String(error?.message || error?.name || error) });
}
addEventListener("error", (event) => showFailure(event.error));
addEventListener("unhandledrejection", (event) => showFailure(event.reason));

document.addEventListener("click", (event) => {
  const anchor = event.target.closest("a[href]");
  if (!anchor?.pathname.startsWith(urls.home) || anchor.hash || event.ctrlKey || event.metaKey) return;
  event.preventDefault(); // with no service worker, loading a page would need the network
  go(anchor.href);
});
addEventListener("popstate", () => location.hash || route());
changes.addEventListener("user", route);
changes.addEventListener("link", freshen);
for (const what of ["visits", "fleet", "link"]) {
  changes.addEventListener(what, () => {
    page?.update(what);
    showBar();
  });
}

if ("serviceWorker" in navigator) {
  navigator.serviceWorker.register(urls.worker).catch(() => fill(document, { "no-worker": !navigator.serviceWorker.controller }));
  navigator.storage?.persist?.();
} else {
  fill(document, { [isSecureContext ? "no-worker" : "plain-http"]: true });
}
await route();
startSync();
