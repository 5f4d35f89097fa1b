// For the sign-in and sign-out pages: the fleet that the field app keeps must not pass to the next user.

import { currentUser, setUser } from "./store.js";

const PATIENCE_MS = 10_000; // storage that hangs must not stop anyone from signing in or out

document.querySelector("main form")?.addEventListener("submit", async (event) => {
  const form = event.target;
  const email = form.elements.login?.value.trim().toLowerCase();
  event.preventDefault();
  const forget = async () => (email && email === (await currentUser())?.email.toLowerCase()) || setUser(null);
  try {
    await Promise.race([forget(), new Promise((resolve) => setTimeout(resolve, PATIENCE_MS))]);
  } finally {
    HTMLFormElement.prototype.submit.call(form);
  }
});
