import { call } from "./api/calls";
import type { Access } from "./api/messages";
import { storeToken } from "./api/token";
import { html } from "./dom";

async function isValid(token: string): Promise<boolean> {
  // A header cannot carry other characters, and no token has them.
  if (!/^[!-~]+$/.test(token)) return false;
  const response = await call("v1/access", { headers: { Authorization: `Bearer ${token}` } });
  const access: Access = await response.json();
  return access.tenant !== "";
}

/** The sign-in form. `lapsed` says that the server no longer takes the token that was stored. */
export function signIn(lapsed: boolean, onSignedIn: () => void): HTMLElement {
  const field = html("input", { type: "password", required: "", autocomplete: "current-password" });
  const lasting = html("input", { type: "checkbox" });
  const problem = html("p", { class: "problem", role: "alert" });
  if (lapsed) problem.textContent = "Your token is no longer valid.";
  const form = html(
    "form",
    { class: "sign-in" },
    html("h1", {}, "Sign in"),
    html("p", {}, "Use a token from ", html("code", {}, "grouppath token"), "."),
    // Password managers file a token under this.
    html("input", { autocomplete: "username", value: "grouppath", hidden: "" }),
    html("label", { class: "field" }, "Token", field),
    html("label", {}, lasting, " Stay signed in on this browser"),
    html("button", { type: "submit", class: "primary" }, "Sign in"),
    problem,
  );
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const token = field.value.trim();
    try {
      if (await isValid(token)) {
        storeToken(token, lasting.checked);
        return onSignedIn();
      }
      problem.textContent = "The token is not valid.";
    } catch {
      problem.textContent = "The server does not answer. Try again.";
    }
    field.select();
  });
  return form;
}
