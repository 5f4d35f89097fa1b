// Requests to the server. Only its own JSON counts as an answer: not an error page, nor a Wi-Fi portal's 200.

export const urls = document.body.dataset;
const PATIENCE_MS = 30_000;
const SLOWEST_BYTES_A_MS = 4;
let csrf = "";

/** Gives the answer with its `status`; or { failed }, which is an HTTP status, or "network". */
export async function ask(path, { method = "GET", body, type } = {}) {
  const headers = { "X-CSRFToken": csrf, ...(type && { "Content-Type": type }) };
  const signal = AbortSignal.timeout(Math.ceil(PATIENCE_MS + (body?.byteLength ?? 0) / SLOWEST_BYTES_A_MS));
  let response;
  try {
    response = await fetch(`${urls.home}sync/${path}`, { method, body, headers, signal, cache: "no-store" });
    const answer = await response.json();
    if (answer.slewtrack) {
      csrf = answer.csrf ?? csrf;
      return { ...answer, status: response.status };
    }
  } catch {
    // No connection, or no JSON: either way there is no answer.
  }
  return { failed: response?.status ?? "network" };
}

export async function endSession() {
  const request = { method: "POST", headers: { "X-CSRFToken": csrf }, signal: AbortSignal.timeout(PATIENCE_MS) };
  await fetch(urls.signOut, request).catch(() => {});
}
