// The frame around the pages, and the choice of page from the address.

import { get, observer } from "./api/calls";
import type { Access } from "./api/messages";
import { forgetToken, storedToken } from "./api/token";
import { button, html, update } from "./dom";
import { showFit } from "./fit/page";
import { sentence } from "./format";
import { showOverview } from "./overview";
import { signIn } from "./sign_in";

const trouble = html("span", { class: "trouble", role: "status" });
const account = html("span", { class: "account" });
const main = html("main", { tabindex: -1 });
let page = new AbortController();

function signOut(): void {
  forgetToken();
  void show();
}

async function showPage(signal: AbortSignal): Promise<void> {
  const access = await get<Access>("v1/access", signal);
  if (!access.tenant) {
    const lapsed = storedToken() !== null;
    forgetToken();
    main.append(signIn(lapsed, show));
    main.querySelector("input")?.focus();
    return;
  }
  if (access.tokenRequired) {
    const role = access.mayWrite ? "" : " (read only)";
    account.append(access.tenant + role, button("Sign out", signOut));
  }
  const [, fit, query] = /^#\/fits\/([^?]+)(.*)$/.exec(location.hash) ?? [];
  if (fit === undefined) return showOverview(main, access, signal);
  return showFit(main, decodeURIComponent(fit), new URLSearchParams(query), access, signal);
}

async function show(): Promise<void> {
  page.abort();
  page = new AbortController();
  const { signal } = page;
  document.title = "grouppath";
  account.replaceChildren();
  main.replaceChildren();
  main.focus({ preventScroll: true });
  try {
    await showPage(signal);
  } catch (error) {
    if (signal.aborted) return;
    page.abort();
    observer.onTrouble("");
    const cause = error instanceof Error ? error.message : `${error}`;
    main.replaceChildren(
      html("p", { class: "notice error", role: "alert" }, sentence(cause)),
      html("a", { href: "#/" }, "See all fits"),
    );
  }
}

observer.onTrouble = (cause) => update(trouble, cause && `Reconnecting: ${cause}`);
observer.onUnauthenticated = show;
const icon = html("img", { src: "icon.svg", alt: "" });
const home = html("a", { class: "home", href: "#/" }, icon, "grouppath");
document.body.append(html("header", { class: "top" }, home, trouble, account), main);
addEventListener("hashchange", show);
void show();
