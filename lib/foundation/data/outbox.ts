import { sql } from "drizzle-orm";
import type { z } from "zod";
import { hostTenantId } from "../../sdk/database-names";
import type { EventDefinition } from "../../sdk/events";
import type { HostDb } from "./host-database";
import { notify } from "./notifications";

/** Every database has one. What is written there in a transaction is relayed once that has committed. */
export const outboxTable = "mod_portico.outbox";

export const outboxTopic = "outbox";

export type MessageKind = "event" | "job" | "audit" | "change";

export interface OutboxMessage {
  readonly id: string;
  /** The nil id is the host. */
  readonly tenantId: string;
  readonly name: string;
  /** JSON. */
  readonly payload: string;
  readonly depth: number;
  /** ISO times. */
  readonly runAt: string | null;
  readonly at: string;
}

/** Publishes one of the portal's own events, in a transaction on its own tables. */
export async function publishFromHost<Payload extends z.ZodType>(
  db: HostDb,
  event: EventDefinition<Payload>,
  payload: z.input<Payload>,
): Promise<void> {
  const json = JSON.stringify(event.payload.parse(payload));
  await db.execute(
    sql`insert into ${sql.raw(outboxTable)} (tenant_id, kind, name, payload) values (${hostTenantId}, 'event', ${event.id}, ${json}::json)`,
  );
  await notify(db, outboxTopic);
}
