// For the sign-in and sign-out pages: the fleet that the field app keeps must not pass to the next user.

import { currentUser, setUser } from "./store.js";

document.querySelector("main form")?.addEventListener("submit", async (event) => {
  const form = event.target;
  const email = form.elements.login?.value.trim().toLowerCase();
  event.preventDefault();
  try {
    if (!email || email !== (await currentUser())?.email.toLowerCase()) await setUser(null);
  } finally {
    HTMLFormElement.prototype.submit.call(form);
  }
});
