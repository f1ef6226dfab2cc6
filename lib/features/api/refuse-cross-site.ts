import { apiErrors } from "./errors";

/** CSRF check. Browsers send cookies on cross-site requests, but also name the origin; other clients omit it. */
export function refuseCrossSite({ method, headers }: Request): void {
  if (method === "GET" || method === "HEAD") return;
  const site = headers.get("sec-fetch-site");
  const origin = headers.get("origin");
  const isOwnOrigin =
    origin !== null && URL.canParse(origin) && new URL(origin).host === headers.get("x-forwarded-host");
  if (site ? site === "same-origin" || site === "none" : origin === null || isOwnOrigin) return;
  throw apiErrors.CrossSiteRequest();
}
