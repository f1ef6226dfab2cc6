import { recordAudit } from "../audit/record-audit";
import type { HostDb } from "../data/host-database";
import type { Origin } from "../execution/work";
import { hostTenantId } from "../sdk/database-names";

export interface SignInRecord {
  readonly action: string;
  readonly email: string;
  readonly userId?: string;
  readonly tenantId: string | null | undefined;
  readonly origin: Origin | undefined;
  readonly error?: string;
}

export function recordSignIn(
  db: HostDb,
  { action, email, userId, tenantId, origin, error }: SignInRecord,
): Promise<void> {
  const { address, requestId } = origin ?? {};
  return recordAudit(db, {
    kind: "sign-in",
    moduleId: "identity",
    action,
    tenantId: tenantId ?? hostTenantId,
    userId,
    userName: email || null,
    address,
    requestId,
    error,
  });
}
