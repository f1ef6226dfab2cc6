import { eq } from "drizzle-orm";
import type { HostDb } from "../../foundation/data/host-database";
import { type TenantRecord, tenants } from "../../foundation/data/tables/tenants";
import { isUuid } from "../../sdk/is-uuid";
import { executionErrors } from "./errors";

/** `Café Müller & Co.` is `cafe-muller-co`. Names with the same slug are the same name. */
export function slugOf(name: string): string {
  return name
    .normalize("NFKD")
    .replace(/(?<=\p{Script=Latin})\p{M}+/gu, "")
    .normalize("NFC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}\p{M}]+/gu, "-")
    .replace(/^-|-$/g, "");
}

export async function findTenant(db: HostDb, idOrName: string): Promise<TenantRecord | undefined> {
  const where = isUuid(idOrName) ? eq(tenants.id, idOrName) : eq(tenants.slug, slugOf(idOrName));
  const [tenant] = await db.select().from(tenants).where(where);
  return tenant;
}

/** An unknown tenant is an error, so that it can never fall back to the host's data. */
export async function getTenant(db: HostDb, idOrName: string): Promise<TenantRecord> {
  const tenant = await findTenant(db, idOrName);
  if (!tenant) throw executionErrors.TenantNotFound(`There is no tenant "${idOrName}".`);
  return tenant;
}
