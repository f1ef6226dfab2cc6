import { domainToUnicode } from "node:url";

/** The tenant that a `Host` header names as a subdomain of `tenantDomain`. It counts at sign-in only. */
export function tenantOfHost(host: string | null, tenantDomain: string): string | undefined {
  const name = (host ?? "").toLowerCase().replace(/:\d+$/, "");
  const label = name.endsWith(`.${tenantDomain}`) ? name.slice(0, -tenantDomain.length - 1) : "";
  return label && label !== "www" && !label.includes(".") ? domainToUnicode(label) || label : undefined;
}
