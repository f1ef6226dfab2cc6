import type { HostDb } from "../../foundation/data/host-database";
import type { Origin } from "../../kernel/execution/work";
import { hostTenantId } from "../../sdk/database-names";
import { recordAudit } from "../audit";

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
