import { domainToASCII } from "node:url";
import { and, eq, isNull } from "drizzle-orm";
import { z } from "zod";
import { emailSchema } from "../../foundation/base/email-schema";
import type { HostDb } from "../../foundation/data/host-database";
import { publishFromHost } from "../../foundation/data/outbox";
import { refuseTaken } from "../../foundation/data/refuse-taken";
import { tenantMoves, tenantSchemas } from "../../foundation/data/tables/fleet";
import { sessions } from "../../foundation/data/tables/identity";
import { type TenantRecord, tenants } from "../../foundation/data/tables/tenants";
import { addJob } from "../../foundation/jobs/job-queue";
import { executionErrors } from "../../kernel/execution/errors";
import { getTenant, slugOf } from "../../kernel/execution/find-tenant";
import { containsText } from "../../sdk/contains-text";
import { isUuid } from "../../sdk/is-uuid";
import { sortBy } from "../../sdk/list-query";
import { type Paged, pageInput } from "../../sdk/paging";
import { portalEvents } from "../../sdk/portal-events";
import { createAdministrator, passwordSchema } from "../auth";
import { assignPlan } from "./assign-plan";
import { tenancyErrors } from "./errors";
import { eraseTenant, planFleet } from "./tenant-tasks";

export const tenantName = z
  .string()
  .trim()
  .min(1)
  .max(63)
  .normalize()
  .refine((name) => slugOf(name) !== "" && !isUuid(name), "Use a name with a letter or a digit in it.")
  .refine((name) => slugOf(name) !== "www", 'The subdomain "www" belongs to the host. Choose another name.')
  .refine(
    (name) => domainToASCII(slugOf(name)).length <= 63,
    "This name is too long to be a subdomain. Choose a shorter one.",
  );

export const newTenant = z.object({
  name: tenantName,
  adminEmail: emailSchema.default("admin@example.com"),
  adminPassword: passwordSchema.optional().describe("One is generated and shown once if this is left out."),
  plan: z
    .string()
    .min(1)
    .max(200)
    .optional()
    .describe("A plan's id or name. Without one, the tenant has everything."),
});

export const tenantSchema = z.object({
  id: z.uuid(),
  name: z.string(),
  slug: z.string(),
  domains: z.array(z.string()),
  isSuspended: z.boolean(),
  isMoving: z.boolean(),
  hasOwnDatabase: z.boolean(),
  planId: z.uuid().nullable(),
  disabledModules: z.array(z.string()),
  createdAt: z.date(),
});

export const tenantQuery = pageInput.extend({
  search: z.string().optional(),
  sort: z.string().optional(),
  status: z.string().optional(),
  planId: z.guid().optional(),
});

export type TenantView = z.output<typeof tenantSchema>;

export function viewOf(tenant: TenantRecord): TenantView {
  return tenantSchema.parse({ ...tenant, hasOwnDatabase: Object.keys(tenant.connections).length > 0 });
}

export async function listTenants(
  db: HostDb,
  { search, sort, status, planId, limit, offset }: z.output<typeof tenantQuery>,
): Promise<Paged<TenantView>> {
  const where = and(
    containsText(tenants.name, search),
    status ? eq(tenants.isSuspended, status === "suspended") : undefined,
    planId ? eq(tenants.planId, planId) : undefined,
  );
  const order = sortBy(sort, { name: tenants.slug, createdAt: tenants.createdAt }) ?? tenants.slug;
  const rows = await db
    .select()
    .from(tenants)
    .where(where)
    .orderBy(order, tenants.id)
    .limit(limit)
    .offset(offset);
  return { items: rows.map(viewOf), total: await db.$count(tenants, where) };
}

const refuseTakenName = refuseTaken("name", "Another tenant has this name, or one too like it.");

export function createTenant(
  db: HostDb,
  { name, adminEmail, adminPassword, plan }: z.output<typeof newTenant>,
): Promise<TenantView & { adminEmail: string; adminPassword?: string }> {
  return db.transaction(async (transaction) => {
    const [row] = await transaction
      .insert(tenants)
      .values({ name, slug: slugOf(name) })
      .returning()
      .catch(refuseTakenName);
    const { id } = row as TenantRecord;
    const generated = await createAdministrator(transaction, {
      tenantId: id,
      email: adminEmail,
      password: adminPassword,
    });
    if (plan) await assignPlan(transaction, id, plan);
    const tenant = viewOf(await getTenant(transaction, id));
    await addJob(transaction, planFleet, { tenantId: tenant.id });
    await publishFromHost(transaction, portalEvents.tenantCreated, { tenantId: tenant.id, tenantName: name });
    return { ...tenant, adminEmail, adminPassword: generated };
  });
}

export async function updateTenant(
  db: HostDb,
  id: string,
  { name, isSuspended }: { name?: string; isSuspended?: boolean },
): Promise<void> {
  await db
    .update(tenants)
    .set({ id, name, slug: name && slugOf(name), isSuspended })
    .where(eq(tenants.id, id))
    .catch(refuseTakenName);
}

export function deleteTenant(db: HostDb, id: string): Promise<void> {
  return db.transaction(async (transaction) => {
    const { name } = await lockSettledTenant(transaction, id);
    await transaction.update(sessions).set({ visitedTenantId: null }).where(eq(sessions.visitedTenantId, id));
    await transaction.delete(tenants).where(eq(tenants.id, id));
    await transaction.delete(tenantSchemas).where(eq(tenantSchemas.tenantId, id));
    await addJob(transaction, eraseTenant, { id, name });
  });
}

/** Locks a tenant's row for the transaction, and refuses while its data is on the move. */
export async function lockSettledTenant(transaction: HostDb, tenantId: string): Promise<TenantRecord> {
  const [tenant] = await transaction
    .select()
    .from(tenants)
    .where(eq(tenants.id, tenantId))
    .for("no key update");
  if (!tenant) throw executionErrors.TenantNotFound("This tenant has been deleted.");
  if (
    (await transaction.$count(
      tenantMoves,
      and(eq(tenantMoves.tenantId, tenantId), isNull(tenantMoves.finishedAt)),
    )) > 0
  ) {
    throw tenancyErrors.MoveInProgress({ name: tenant.name });
  }
  return tenant;
}
