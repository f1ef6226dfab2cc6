import { desc, eq, sql } from "drizzle-orm";
import { z } from "zod";
import type { Cipher } from "../../foundation/base/cipher";
import { describeError } from "../../foundation/base/describe-error";
import { connectionStringErrors } from "../../foundation/data/connection-strings/errors";
import { parseConnectionString } from "../../foundation/data/connection-strings/parse-connection-string";
import { probeDatabase } from "../../foundation/data/ensure-database";
import type { HostDb } from "../../foundation/data/host-database";
import { publishFromHost } from "../../foundation/data/outbox";
import { tenantMoves } from "../../foundation/data/tables/fleet";
import { operationStatuses } from "../../foundation/data/tables/modules";
import { type TenantRecord, tenants } from "../../foundation/data/tables/tenants";
import { addJob } from "../../foundation/jobs/job-queue";
import { getTenant } from "../../kernel/execution/find-tenant";
import { commonErrors } from "../../sdk/common-errors";
import { portalEvents } from "../../sdk/portal-events";
import type { Groups } from "../databases";
import { applyMigrations } from "../databases";
import { lockSettledTenant } from "../tenancy";
import { refuseUnknownNames } from "./connection-names";
import { announceConnection, emptyOldOutboxes, moveTenant } from "./move-tasks";

export const stringsPatch = z
  .record(z.string().trim().min(1).max(100), z.string().nullable())
  .refine((strings) => Object.keys(strings).length <= 200, "Change at most 200 strings at once.")
  .describe(
    "By connection or group name. Null or blank removes a string; a name that is left out keeps its own.",
  );

export const connectionChange = z.object({
  strings: stringsPatch,
  data: z.enum(["move", "start-empty"]).describe("Whether the tenant's rows follow it."),
  replaceExisting: z
    .boolean()
    .default(false)
    .describe("Let a move delete rows that the tenant already has in a target."),
  keepSharedRows: z
    .boolean()
    .default(false)
    .describe("Let a move go on where a shared table differs. The tenant then reads the target's rows."),
  version: z
    .int()
    .optional()
    .describe("As last read. The change is refused if someone else has made one since."),
});

export const moveSchema = z.object({
  id: z.int(),
  status: z.enum(operationStatuses),
  steps: z.array(z.string()),
  copiedRows: z.int(),
  totalRows: z.int().nullable().describe("Null until they have been counted."),
  deadline: z.date().nullable().describe("When it is given up, if it has not finished."),
  isCancelled: z.boolean(),
  error: z.string().nullable(),
  sources: z
    .array(z.object({ moduleId: z.string(), database: z.string() }))
    .describe("Where the old rows still are."),
  createdAt: z.date(),
});

export type MoveView = z.output<typeof moveSchema>;
type Patch = z.output<typeof stringsPatch>;

/** Throws with a message for each string that is malformed, or whose database can be neither reached nor created. */
export async function testStrings(patch: Patch): Promise<Record<string, "exists" | "can-create">> {
  const given = Object.entries(patch).filter((entry): entry is [string, string] => Boolean(entry[1]?.trim()));
  const fields: Record<string, string> = {};
  const results: Record<string, "exists" | "can-create"> = {};
  await Promise.all(
    given.map(async ([name, text]) => {
      try {
        results[name] = await probeDatabase(parseConnectionString(text));
      } catch (error) {
        fields[`strings.${name}`] = describeError(error);
      }
    }),
  );
  const problems = Object.values(fields);
  if (problems.length > 0)
    throw connectionStringErrors.InvalidConnectionString(problems.join(" "), { fields });
  return results;
}

export function applyPatch(tenant: TenantRecord, patch: Patch, cipher: Cipher): Record<string, string> {
  const connections = new Map(Object.entries(tenant.connections));
  for (const [name, text] of Object.entries(patch)) {
    if (text?.trim()) connections.set(name.toLowerCase(), cipher.seal(text.trim()));
    else connections.delete(name.toLowerCase());
  }
  return Object.fromEntries(connections);
}

/** Changes a tenant's strings at once, or queues the move that will. */
export async function changeConnections(
  { db, cipher, groups }: { db: HostDb; cipher: Cipher; groups: Groups },
  tenantId: string,
  change: z.output<typeof connectionChange>,
): Promise<MoveView | null> {
  if (change.data === "move")
    await refuseUnknownNames(db, await getTenant(db, tenantId), change.strings, groups);
  await testStrings(change.strings);
  return db.transaction(async (transaction) => {
    const tenant = await lockSettledTenant(transaction, tenantId);
    if (change.version !== undefined && change.version !== tenant.connectionsVersion) {
      const message =
        "Someone else changed these connection strings after you opened them. Reload, and make your change again.";
      throw commonErrors.ConcurrencyConflict(message);
    }
    const connections = applyPatch(tenant, change.strings, cipher);
    if (change.data === "start-empty") {
      await switchConnections(transaction, tenant, connections);
      return null;
    }
    const [row] = await transaction
      .insert(tenantMoves)
      .values({
        tenantId,
        connections,
        mayReplace: change.replaceExisting,
        keepsSharedRows: change.keepSharedRows,
      })
      .returning();
    const move = moveSchema.parse(row);
    await addJob(transaction, moveTenant, { moveId: move.id }, { maxAttempts: 1000 });
    return move;
  });
}

export async function switchConnections(
  transaction: HostDb,
  { id: tenantId, name, connections: old }: TenantRecord,
  connections: Record<string, string>,
): Promise<void> {
  const connectionsVersion = sql`${tenants.connectionsVersion} + 1`;
  await transaction
    .update(tenants)
    .set({ connections, connectionsVersion, isMoving: false })
    .where(eq(tenants.id, tenantId));
  await applyMigrations(transaction, tenantId);
  await addJob(transaction, announceConnection, { tenantId });
  await addJob(transaction, emptyOldOutboxes, { tenantId, connections: old });
  await publishFromHost(transaction, portalEvents.connectionStringChanged, { tenantId, tenantName: name });
}

/** Newest first. */
export function listMoves(db: HostDb, tenantId: string): Promise<MoveView[]> {
  return db
    .select()
    .from(tenantMoves)
    .where(eq(tenantMoves.tenantId, tenantId))
    .orderBy(desc(tenantMoves.id))
    .limit(20);
}
