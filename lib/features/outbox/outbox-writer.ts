import { randomUUID } from "node:crypto";
import type { ConnectionTarget } from "../../foundation/data/connection-strings/connection-target";
import { type MessageKind, outboxTable } from "../../foundation/data/outbox";
import type { Statement } from "../../foundation/data/statement";
import type { Work } from "../../kernel/execution/work";
import { hostTenantId } from "../../sdk/database-names";
import { outboxErrors } from "./errors";

export interface Draft {
  readonly kind: MessageKind;
  readonly name: string;
  readonly payload: unknown;
  readonly depth: number;
  readonly runAt?: Date;
}

const maxPayloadBytes = 1024 * 1024;

const insert = `insert into ${outboxTable} (id, tenant_id, kind, name, payload, depth, run_at)
  values ($1, $2, $3, $4, $5::text::json, $6, $7::text::timestamptz) returning position::text`;

/** Returns the row's position. */
export async function writeToOutbox(work: Work, target: ConnectionTarget, draft: Draft): Promise<string> {
  const [row] = (await work.unit.execute(target, outboxInsert(work, draft))) as { position: string }[];
  return row?.position as string;
}

export function outboxInsert({ principal }: Work, { kind, name, payload, depth, runAt }: Draft): Statement {
  const json = JSON.stringify(payload ?? null);
  if (Buffer.byteLength(json) > maxPayloadBytes) {
    throw outboxErrors.PayloadTooLarge({ name });
  }
  const params = [
    randomUUID(),
    principal.tenant?.id ?? hostTenantId,
    kind,
    name,
    json,
    depth,
    runAt?.toISOString() ?? null,
  ];
  return { text: insert, params };
}
