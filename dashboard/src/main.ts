// The frame around the pages, and the choice of page from the address.

import { get, observer } from "./api/calls";
import type { Access } from "./api/messages";
import { forgetToken, storedToken } from "./api/token";
import { showComparison } from "./compare/page";
import { button, html, update } from "./dom";
import { showFit } from "./fit/page";
import { sentence } from "./format";
import { showDatasets } from "./lists/datasets";
import { showOverview } from "./lists/overview";
import { showNewFit } from "./new_fit";
import { signIn } from "./sign_in";

const trouble = html("span", { class: "trouble", role: "status" });
const account = html("span", { class: "account" });
const sections = [html("a", { href: "#/" }, "Fits"), html("a", { href: "#/data" }, "Data sets")];
const navigation = html("nav", { "aria-label": "Sections" }, ...sections);
const main = html("main", { tabindex: -1 });
let page = new AbortController();

function signOut(): void {
  forgetToken();
  void show();
}

async function showPage(signal: AbortSignal): Promise<void> {
  const access = await get<Access>("v1/access", signal);
  if (!access.tenant) {
    navigation.hidden = true;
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
  navigation.hidden = false;
  const [, kind, subject, search] = /^#\/(\w*)(?:\/([^?]+))?(\?.*)?$/.exec(location.hash) ?? [];
  const query = new URLSearchParams(search);
  sections.forEach((link, k) => {
    link.ariaCurrent = k === Number(kind === "data") ? "true" : null;
  });
  if (subject && (kind === "fits" || kind === "models")) {
    return showFit(main, kind, decodeURIComponent(subject), query, access, signal);
  }
  if (kind === "new") return showNewFit(main, query, access, signal);
  if (kind === "compare") return showComparison(main, query, signal);
  return kind === "data" ? showDatasets(main, access, signal) : showOverview(main, access, signal);
}

async function show(): Promise<void> {
  page.abort();
  page = new AbortController();
  const { signal } = page;
  document.title = "grouppath";
  account.replaceChildren();
  main.replaceChildren();
  scrollTo(0, 0);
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
document.body.append(html("header", { class: "top" }, home, navigation, trouble, account), main);
// A file that is dropped beside its place would replace the page, and all that was entered.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());
addEventListener("hashchange", show);
void show();
