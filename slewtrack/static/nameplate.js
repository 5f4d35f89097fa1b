// Offers catalog rings as a model number is typed, and shows the limit of the one that matches.
// The form works without it.
(() => {
  const input = document.querySelector("[data-suggest]");
  const list = Object.assign(document.createElement("datalist"), { id: "nameplates" });
  const found = Object.assign(document.createElement("p"), { className: "notice small", hidden: true });
  found.setAttribute("role", "status");
  input.setAttribute("list", list.id);
  input.closest(".fields").after(found, list);

  const closed = (text) => text.toUpperCase().replace(/[^A-Z0-9]/g, "");
  let timer;

  async function suggest() {
    const typed = input.value;
    let results = [];
    try {
      const reply = await fetch(`${input.dataset.suggest}?${new URLSearchParams({ q: typed })}`);
      results = (await reply.json()).results ?? [];
    } catch {
      // Offline or signed out: saving the form says so.
    }
    if (typed !== input.value) return;
    list.replaceChildren(...results.map((ring) => new Option(`${ring.manufacturer}, ${ring.family}`, ring.model)));
    const match = results.find((ring) => closed(ring.model) === closed(typed));
    found.hidden = !match;
    if (match) {
      const limit = match.printed ? `${match.printed} (${match.source})` : match.source;
      found.textContent = `${match.manufacturer} ${match.model}, ${match.family}: ${limit}`;
    }
  }

  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(suggest, 200);
  });
  if (input.value) suggest();
})();
