// Requests to the server, and the token that they carry.

import { byId, find } from "./dom.js";

const tokenKey = "tgdb-token";

/** An answer that says what went wrong. */
export class Refusal extends Error {
  /** @param {Fault} fault */
  constructor(fault) {
    super(fault.message);
    this.fault = fault;
  }
}

/** Moves a token from the address to the tab's storage, out of sight and out of bookmarks. */
export function takeTokenFromAddress() {
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  if (token === null) return;
  sessionStorage.setItem(tokenKey, token);
  history.replaceState(null, "", location.pathname);
}

/**
 * Sends a request, a POST if it has a body. It asks for the token until the server accepts one.
 * @template T
 * @param {string} path
 * @param {object} [body]
 * @param {AbortSignal} [signal]
 * @returns {Promise<T>}
 */
export async function call(path, body, signal) {
  for (;;) {
    const token = sessionStorage.getItem(tokenKey);
    const response = await fetch(`v1/${path}`, {
      method: body ? "POST" : "GET",
      headers: { Authorization: `Bearer ${encodeToken(token ?? "")}`, "Content-Type": "application/json" },
      body: body && JSON.stringify(body),
      signal,
    }).catch((error) => {
      throw signal?.aborted ? error : new Refusal({ message: "The server does not answer.", hint: "Is tgdb serve still running?" });
    });
    if (response.status === 401) {
      await askForToken(token !== null);
      continue;
    }
    const answer = await response.json();
    if (!response.ok) throw new Refusal(answer.error);
    return answer;
  }
}

/**
 * Keeps a mistyped token from being no legal header, which fetch would take for a network failure.
 * @param {string} token
 */
function encodeToken(token) {
  return token.replace(/[^ -~]/g, "?");
}

/**
 * @param {boolean} refused
 * @returns {Promise<void>}
 */
function askForToken(refused) {
  const dialog = find("#sign-in", HTMLDialogElement);
  const input = find("#token", HTMLInputElement);
  byId("token-refused").hidden = !refused;
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(), { once: true });
    byId("sign-in-form").onsubmit = (event) => {
      event.preventDefault();
      sessionStorage.setItem(tokenKey, input.value.trim());
      input.value = "";
      dialog.close();
    };
  });
}
