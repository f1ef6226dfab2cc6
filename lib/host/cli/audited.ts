import { userInfo } from "node:os";
import type { HostDb } from "../../foundation/data/host-database";
import { hostTenantId } from "../../sdk/database-names";
import { fullTextOf } from "../../sdk/declare-errors";
import { portalModuleId } from "../../sdk/names";
import { PorticoError } from "../../sdk/portico-error";

export function commandUser(): string {
  try {
    return `${userInfo().username} (command line)`;
  } catch {
    return "Command line";
  }
}

/** Records a command in the audit trail, under the name that the management API has for it. */
export async function audited<T>(
  db: HostDb,
  action: string,
  input: object,
  work: () => Promise<T>,
  tenantId: string | null = null,
): Promise<T> {
  const { describeInput, recordAudit } = await import("../../features/audit");
  const entry = {
    moduleId: portalModuleId,
    action,
    tenantId: tenantId ?? hostTenantId,
    userName: commandUser(),
    ...describeInput(portalModuleId, input),
  };
  const result = await work().catch(async (error: unknown) => {
    await recordAudit(db, {
      kind: "command",
      ...entry,
      error: PorticoError.is(error) ? fullTextOf(error) : "It failed.",
    });
    throw error;
  });
  await recordAudit(db, { kind: "command", ...entry });
  return result;
}
