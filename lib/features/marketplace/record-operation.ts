import type { HostDb } from "../../foundation/data/host-database";
import { hostTenantId } from "../../sdk/database-names";
import { recordAudit } from "../audit";
import type { Operation } from "./operation-queue";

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
