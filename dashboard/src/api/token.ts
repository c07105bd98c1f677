// Keeps the token. Unlike a cookie, web storage is not shared with the host's other ports, and is
// never sent unasked.

const KEY = "grouppath.token";

export function storedToken(): string | null {
  return sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY);
}

/** Unless `lasting`, the token goes with the tab. */
export function storeToken(token: string, lasting: boolean): void {
  forgetToken();
  (lasting ? localStorage : sessionStorage).setItem(KEY, token);
}

export function forgetToken(): void {
  sessionStorage.removeItem(KEY);
  localStorage.removeItem(KEY);
}
