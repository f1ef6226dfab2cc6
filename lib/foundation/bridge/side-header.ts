/** Names the side that a browser's tab shows. It grants nothing: a request is refused if it differs from the session's. */
export const sideHeader = "portico-shown-side";

/** A tenant's id, or "host". */
export function sideIdOf(tenant: { readonly id: string } | null | undefined): string {
  return tenant?.id ?? "host";
}
