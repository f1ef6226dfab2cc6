const base = "http://portal.invalid";

/** Where to go after signing in. Anything that would leave the portal becomes the dashboard. */
export function localPath(next: string | undefined): string {
  const url = next && URL.canParse(next, base) ? new URL(next, base) : undefined;
  return url?.origin === base && !url.pathname.startsWith("//") ? url.pathname + url.search : "/";
}
