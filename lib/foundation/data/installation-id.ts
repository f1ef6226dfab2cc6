import { randomUUID } from "node:crypto";
import { eq } from "drizzle-orm";
import type { HostDb } from "./host-database";
import { settings } from "./tables/settings";

const key = "portico.installation";

/** The same for all the nodes of one portal, and for no other portal. */
export async function readInstallationId(db: HostDb): Promise<string> {
  await db
    .insert(settings)
    .values({ key, value: { id: randomUUID() } })
    .onConflictDoNothing();
  const [row] = await db.select().from(settings).where(eq(settings.key, key));
  return String(row?.value.id);
}
