import type { Origin } from "../../kernel/execution/work";
import { hostTenantId } from "../../sdk/database-names";
import type { NewAuditEntry } from "../audit";

export interface SignInRecord {
  readonly action: string;
  readonly email: string;
  readonly userId?: string;
  readonly tenantId: string | null | undefined;
  readonly origin: Origin | undefined;
  readonly error?: string;
}

export type RecordSignIn = (record: SignInRecord) => Promise<void>;

export function signInEntry({
  action,
  email,
  userId,
  tenantId,
  origin,
  error,
}: SignInRecord): Omit<NewAuditEntry, "at"> {
  const { address, requestId } = origin ?? {};
  return {
    kind: "sign-in",
    moduleId: "identity",
    action,
    tenantId: tenantId ?? hostTenantId,
    userId,
    userName: email || null,
    address,
    requestId,
    error,
  };
}
