import type { HostDb } from "../../foundation/data/host-database";
import { hostTenantId } from "../../sdk/database-names";
import { recordAudit } from "../audit";
import type { Operation } from "./operation-queue";

/** Records an operation's outcome in the audit trail. The request for it has a separate entry. */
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
