import { sql } from "drizzle-orm";
import { roles, tokens, users } from "../../foundation/data/tables/identity";
import { plans } from "../../foundation/data/tables/plans";
import { tenants } from "../../foundation/data/tables/tenants";
import type { Kernel } from "../../kernel/create-kernel";
import type { Audited, AuditedCall, WithinWork } from "../../kernel/execution/audited";
import { expectedError } from "../../kernel/execution/expected-error";
import { actorOf } from "../../kernel/execution/principal";
import { partyOf } from "../../kernel/fairness/fairness";
import { hostTenantId } from "../../sdk/database-names";
import { textFor } from "../../sdk/declare-errors";
import { auditContributor } from "../../sdk/history";
import { isUuid } from "../../sdk/is-uuid";
import { portalModuleId } from "../../sdk/names";
import { outboxInsert } from "../outbox";
import { describeInput } from "./describe-input";
import { type NewAuditEntry, recordAudit, storable } from "./record-audit";
import type { RepeatedCalls } from "./repeated-calls";

export function createAuditor({ admission, db, log }: Kernel, repeated: RepeatedCalls): Audited {
  /** Looks up a display name before the call runs, since a deleted record has no name afterwards. */
  async function nameOf(id: string, tenantId: string | null): Promise<string | undefined> {
    const [row] = await db.execute<{ name: string }>(sql`
      select name from ${tenants} where id = ${id} and ${tenantId}::uuid is null
      union all select name from ${plans} where id = ${id} and ${tenantId}::uuid is null
      union all select email from ${users} where id = ${id} and "tenantId" is not distinct from ${tenantId}::uuid
      union all select name from ${roles} where id = ${id} and "tenantId" is not distinct from ${tenantId}::uuid
      union all select t.name from ${tokens} t join ${users} u on u.id = t."userId" where t.id = ${id} and u."tenantId" is not distinct from ${tenantId}::uuid`);
    return row?.name;
  }

  return async (call, perform) => {
    const entry = entryFor(call);
    let isAccountedFor = false;
    const within: WithinWork = async (work, input, task) => {
      const { subject, details } = describeInput(call.moduleId, input);
      const isPortalId = call.moduleId === portalModuleId && subject !== undefined && isUuid(subject);
      Object.assign(entry, {
        details,
        subject: (isPortalId && (await nameOf(subject, call.principal.tenant?.id ?? null))) || subject,
      });
      const contributors = work.context.services.getAll(auditContributor);
      for (const each of contributors) Object.assign(details, await each.before?.(call.action, work.context));
      const result = await task();
      for (const each of contributors) Object.assign(details, await each.after?.(call.action, work.context));
      const [target] = work.unit.targets;
      // In the work's own transaction, so that no crash can keep the change and lose its entry.
      if (target && (entry.userId || repeated.admit(entry)))
        await work.unit.executeWithCommit(
          target,
          outboxInsert(work, {
            kind: "audit",
            name: call.action,
            payload: storable(entry),
            depth: 0,
          }),
        );
      isAccountedFor = target !== undefined;
      return result;
    };
    const record = async (error?: string): Promise<void> => {
      if ((error !== undefined || !entry.userId) && !repeated.admit(entry)) return;
      await recordAudit(db, { ...entry, error }).catch((cause: unknown) =>
        log.error("An audit entry could not be stored", { action: call.action, error: cause }),
      );
    };
    try {
      // A change always gets its entry, so it is the change that is refused past the tenant's share.
      await admission.countCall(partyOf(call.principal), "auditedCallsPerMinute");
      const result = await perform(within);
      if (!isAccountedFor) await record();
      return result;
    } catch (error) {
      const expected = expectedError(error);
      // Skip anonymous calls that failed before their work began, or anyone could flood the audit trail.
      if (call.principal.user || entry.details)
        await record(
          (expected && textFor(call.principal, expected)) ??
            "It failed. The portal's log has the cause under this request.",
        );
      throw error;
    }
  };
}

function entryFor({ kind, principal, origin, moduleId, action }: AuditedCall): Omit<NewAuditEntry, "at"> {
  return {
    kind,
    moduleId: moduleId.slice(0, 100),
    action: action.slice(0, 200),
    tenantId: principal.tenant?.id ?? hostTenantId,
    ...actorOf(principal),
    address: origin?.address,
    requestId: origin?.requestId,
  };
}
