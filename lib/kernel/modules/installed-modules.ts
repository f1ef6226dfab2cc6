import { and, eq, sql } from "drizzle-orm";
import type { HostDb } from "../../foundation/data/host-database";
import { modules } from "../../foundation/data/tables/modules";
import type { ContributionKind } from "../loader/contribution-kind";
import type { Generation } from "../loader/generation";
import { type ModuleInstance, outlineOf } from "../loader/module-instance";
import type { Manifest } from "../packages/manifest";
import type { Outline } from "../packages/outline";

/** A row of `Sys_Modules`. */
export interface InstalledModule extends Omit<typeof modules.$inferSelect, "manifest" | "outline"> {
  readonly manifest: Manifest;
  readonly outline: Outline;
}

export const modulesTopic = "modules";

export async function listInstalled(db: HostDb): Promise<InstalledModule[]> {
  return (await db.select().from(modules).orderBy(sql`${modules.id} collate "C"`)) as InstalledModule[];
}

/** Light enough to be asked twice a second. */
export function listWanted(
  db: HostDb,
): Promise<Pick<InstalledModule, "id" | "version" | "revision" | "state" | "isEnabled" | "isSystem">[]> {
  const { id, version, revision, state, isEnabled, isSystem } = modules;
  return db
    .select({ id, version, revision, state, isEnabled, isSystem })
    .from(modules)
    .orderBy(sql`${id} collate "C"`);
}

export async function findInstalled(db: HostDb, id: string): Promise<InstalledModule | undefined> {
  const [row] = await db.select().from(modules).where(eq(modules.id, id));
  return row as InstalledModule | undefined;
}

export async function saveInstalled(db: HostDb, row: typeof modules.$inferInsert): Promise<void> {
  const { installedAt: _, ...values } = { ...row, updatedAt: new Date() };
  await db.insert(modules).values(values).onConflictDoUpdate({ target: modules.id, set: values });
}

/** Does nothing if an operation has changed the module since `row` was read. */
export async function amendInstalled(
  db: HostDb,
  row: InstalledModule,
  values: Partial<InstalledModule>,
): Promise<void> {
  const isSame = and(
    eq(modules.id, row.id),
    eq(modules.version, row.version),
    eq(modules.revision, row.revision),
  );
  await db.update(modules).set(values).where(isSame);
}

/** Writes what a running module declares: its outline, and whatever each kind of contribution keeps. */
export async function recordDeclarations(
  transaction: HostDb,
  module: ModuleInstance,
  generation: Generation,
  kinds: readonly ContributionKind[],
): Promise<void> {
  const inLoadOrder = generation.components
    .filter((each) => each.module === module)
    .map((each) => each.component);
  await transaction
    .update(modules)
    .set({ outline: outlineOf(module, inLoadOrder), requires: [...generation.requirementsOf(module.id)] })
    .where(eq(modules.id, module.id));
  for (const kind of kinds) await kind.commit?.(module, transaction);
}
