import type { HostDb } from "../data/host-database";
import type { Operation } from "../modules/operations/operation-queue";
import { hostTenantId } from "../sdk/database-names";
import { recordAudit } from "./record-audit";

/** The request for an operation is one entry, and this, its outcome, is another. */
export function recordOperation(
  db: HostDb,
  { kind, moduleId, requestedBy, error, fromVersion, toVersion }: Operation,
): Promise<void> {
  const entry = {
    action: `${kind}Module`,
    subject: moduleId,
    userName: requestedBy,
    error,
    details: { fromVersion, toVersion },
  };
  return recordAudit(db, { kind: "module", moduleId, tenantId: hostTenantId, ...entry });
}
