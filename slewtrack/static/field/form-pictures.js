// The photos and the signature on the visit form.

import { clone, fill, onButtons, part, say } from "./dom.js";
import { showPicture, shrink, signaturePad } from "./pictures.js";
import { get, newId } from "./store.js";

const MOST_PHOTOS = 30;

/** `keep(contents)` stores the draft with new pictures' bytes. Gives a function that awaits those under way. */
export function attachPictures(form, draft, keep) {
  let busy = Promise.resolve();
  const inTurn = (work) => { busy = busy.then(work).catch(reportError).then(show); };

  async function add(kind, type, bytes) {
    const picture = { id: newId(), kind, type };
    const before = draft.pictures;
    draft.pictures = [...before.filter((other) => kind === "photo" || other.kind !== kind), picture];
    await keep({ [picture.id]: bytes }).catch((error) => {
      draft.pictures = before;
      throw error;
    });
  }

  async function show() {
    const figures = await Promise.all(draft.pictures.map(async ({ id, kind, type }) => {
      const figure = clone("picture");
      figure.querySelector("button").dataset.id = id;
      showPicture(Object.assign(figure.querySelector("img"), { alt: say(kind) }), await get("pictures", id), type);
      return figure;
    }));
    fill(form, { pictures: figures });
  }

  async function addPhoto(file) {
    const full = draft.pictures.filter(({ kind }) => kind === "photo").length >= MOST_PHOTOS;
    const bytes = full ? null : await shrink(file).catch(() => null);
    if (bytes) await add("photo", "image/jpeg", bytes);
    else fill(form, { "photo-problem": say(full ? "photos-full" : "photo-unreadable", { most: MOST_PHOTOS, name: file.name }) });
  }

  part(form, "camera").addEventListener("change", ({ target }) => {
    fill(form, { "photo-problem": "" });
    for (const file of [...target.files]) inTurn(() => addPhoto(file));
    target.value = "";
  });

  onButtons(form, {
    photo: () => part(form, "camera").click(),
    "remove-picture": (button) => inTurn(() => {
      draft.pictures = draft.pictures.filter(({ id }) => id !== button.dataset.id);
      return keep();
    }),
    sign() {
      const dialog = document.body.appendChild(clone("signing"));
      const pad = signaturePad(dialog.querySelector("canvas"));
      onButtons(dialog, {
        clear: pad.clear,
        signed() {
          const drawing = pad.drawn();
          if (drawing) inTurn(async () => add("signature", "image/png", await drawing));
        },
      });
      dialog.onclose = () => dialog.remove();
      dialog.showModal();
    },
  });
  inTurn(() => {});
  return () => busy;
}
