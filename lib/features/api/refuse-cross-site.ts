import { apiErrors } from "./errors";

/** Browsers send cookies wherever a request comes from, and also say where that is. Other clients say nothing. */
export function refuseCrossSite({ method, headers }: Request): void {
  if (method === "GET" || method === "HEAD") return;
  const site = headers.get("sec-fetch-site");
  const origin = headers.get("origin");
  const isOwnOrigin =
    origin !== null && URL.canParse(origin) && new URL(origin).host === headers.get("x-forwarded-host");
  if (site ? site === "same-origin" || site === "none" : origin === null || isOwnOrigin) return;
  throw apiErrors.CrossSiteRequest();
}
