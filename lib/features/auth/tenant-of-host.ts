import { domainToUnicode } from "node:url";
import { arrayContains } from "drizzle-orm";
import type { HostDb } from "../../foundation/data/host-database";
import { tenants } from "../../foundation/data/tables/tenants";
import { findTenant } from "../../kernel/execution/find-tenant";

const hostNameOf = (host: string | null): string => (host ?? "").toLowerCase().replace(/\.?(:\d+)?$/, "");

/** The tenant that a `Host` header names as a subdomain of `tenantDomain`. It counts at sign-in only. */
export function tenantOfHost(host: string | null, tenantDomain: string): string | undefined {
  const name = hostNameOf(host);
  const label = name.endsWith(`.${tenantDomain}`) ? name.slice(0, -tenantDomain.length - 1) : "";
  return label && label !== "www" && !label.includes(".") ? domainToUnicode(label) || label : undefined;
}

/** The same, or the tenant whose own domain it is. A subdomain that no tenant has still gives its `name`. */
export async function findSite(
  db: HostDb,
  host: string | null,
  tenantDomain: string,
): Promise<{ name: string; tenantId: string | null } | undefined> {
  const name = tenantOfHost(host, tenantDomain);
  if (name) return { name, tenantId: (await findTenant(db, name))?.id ?? null };
  const [owner] = await db
    .select({ name: tenants.name, tenantId: tenants.id })
    .from(tenants)
    .where(arrayContains(tenants.domains, [hostNameOf(host)]));
  return owner;
}
