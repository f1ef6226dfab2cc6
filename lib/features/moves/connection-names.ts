import type { HostDb } from "../../foundation/data/host-database";
import type { TenantRecord } from "../../foundation/data/tables/tenants";
import { PackageStore } from "../../kernel/packages/package-store";
import { PorticoError } from "../../sdk/portico-error";
import { defaultName, type Groups } from "../databases";

/** The names under which a tenant's string has an effect on any module that the portal has, by name in lower case. */
export async function listConnectionNames(db: HostDb, groups: Groups): Promise<Map<string, string>> {
  const ofModules = (await new PackageStore(db).list())
    .flatMap(({ outline }) => outline.connection ?? [])
    .sort();
  const ofGroups = [...groups.values()].filter(({ usedByTenants }) => usedByTenants).map(({ name }) => name);
  return new Map([defaultName, ...ofGroups, ...ofModules].map((name) => [name.toLowerCase(), name]));
}

/** A move to a mistyped name would move nothing, and succeed. */
export async function refuseUnknownNames(
  db: HostDb,
  tenant: TenantRecord,
  patch: Readonly<Record<string, string | null>>,
  groups: Groups,
): Promise<void> {
  const known = await listConnectionNames(db, groups);
  const isRemoval = (name: string): boolean =>
    !patch[name]?.trim() && Object.hasOwn(tenant.connections, name.toLowerCase());
  const unknown = Object.keys(patch).find((name) => !known.has(name.toLowerCase()) && !isRemoval(name));
  if (unknown === undefined) return;
  throw PorticoError.field(
    `strings.${unknown}`,
    `No module uses the connection name "${unknown}", so there is nothing to move. Choose one of: ${[...known.values()].join(", ")}.`,
  );
}
