// The service worker: it keeps the app's own files, so that the app opens with no network.
// The server puts RELEASE before this text. Fleet data and the queue are in IndexedDB, which this never touches.

const PREFIX = "slewtrack-field-";
const CACHE = PREFIX + RELEASE.version;
const PAGES = new RegExp(`^${RELEASE.home}(rings/\\d+/)?$`);

self.addEventListener("install", (event) => {
  const requests = [RELEASE.shell, ...RELEASE.files].map((url) => new Request(url, { cache: "no-cache" }));
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(requests)).then(() => self.skipWaiting()));
});

self.addEventListener("activate", (event) => {
  event.waitUntil((async () => {
    for (const name of await caches.keys()) if (name.startsWith(PREFIX) && name !== CACHE) await caches.delete(name);
    await self.clients.claim();
  })());
});

// The kept copy comes first: a weak signal is slower than none.
self.addEventListener("fetch", (event) => {
  const { pathname } = new URL(event.request.url);
  const key = PAGES.test(pathname) ? RELEASE.shell : RELEASE.files.find((file) => file === pathname);
  if (!key || event.request.method !== "GET") return;
  const kept = caches.match(key, { cacheName: CACHE, ignoreVary: true });
  event.respondWith(kept.then((response) => response ?? fetch(event.request)));
});
