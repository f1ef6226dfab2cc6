import { domainToASCII } from "node:url";
import { and, eq, isNull, sql } from "drizzle-orm";
import { z } from "zod";
import { errorCode } from "../../foundation/base/describe-error";
import { emailSchema } from "../../foundation/base/email-schema";
import type { HostDb } from "../../foundation/data/host-database";
import { notify } from "../../foundation/data/notifications";
import { publishFromHost } from "../../foundation/data/outbox";
import { tenantMoves, tenantSchemas } from "../../foundation/data/tables/fleet";
import { sessions } from "../../foundation/data/tables/identity";
import { type TenantRecord, tenants } from "../../foundation/data/tables/tenants";
import { addJob } from "../../foundation/jobs/job-queue";
import { executionErrors } from "../../kernel/execution/errors";
import { slugOf } from "../../kernel/execution/find-tenant";
import { findInstalled, modulesTopic } from "../../kernel/modules/installed-modules";
import { containsText } from "../../sdk/contains-text";
import { isUuid } from "../../sdk/is-uuid";
import { sortBy } from "../../sdk/list-query";
import { type Paged, pageInput } from "../../sdk/paging";
import { portalEvents } from "../../sdk/portal-events";
import { PorticoError } from "../../sdk/portico-error";
import { createAdministrator, passwordSchema } from "../auth";
import { marketplaceErrors } from "../marketplace";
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
});

export const tenantSchema = z.object({
  id: z.uuid(),
  name: z.string(),
  slug: z.string(),
  isSuspended: z.boolean(),
  isMoving: z.boolean(),
  hasOwnDatabase: z.boolean(),
  disabledModules: z.array(z.string()),
  createdAt: z.date(),
});

export const tenantQuery = pageInput.extend({
  search: z.string().optional(),
  sort: z.string().optional(),
  status: z.string().optional(),
});

export type TenantView = z.output<typeof tenantSchema>;

export function viewOf(tenant: TenantRecord): TenantView {
  return tenantSchema.parse({ ...tenant, hasOwnDatabase: Object.keys(tenant.connections).length > 0 });
}

export async function listTenants(
  db: HostDb,
  { search, sort, status, limit, offset }: z.output<typeof tenantQuery>,
): Promise<Paged<TenantView>> {
  const where = and(
    containsText(tenants.name, search),
    status ? eq(tenants.isSuspended, status === "suspended") : undefined,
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

function refuseTakenName(error: unknown): never {
  throw errorCode(error) === "23505"
    ? PorticoError.taken("name", "Another tenant has this name, or one too like it.")
    : error;
}

export function createTenant(
  db: HostDb,
  { name, adminEmail, adminPassword }: z.output<typeof newTenant>,
): Promise<TenantView & { adminEmail: string; adminPassword?: string }> {
  return db.transaction(async (transaction) => {
    const [row] = await transaction
      .insert(tenants)
      .values({ name, slug: slugOf(name) })
      .returning()
      .catch(refuseTakenName);
    const tenant = viewOf(row as TenantRecord);
    const generated = await createAdministrator(transaction, {
      tenantId: tenant.id,
      email: adminEmail,
      password: adminPassword,
    });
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

/** Switching a module off for a tenant also stops, for that tenant, the modules that need it. */
export async function switchModule(
  db: HostDb,
  tenant: TenantRecord,
  moduleId: string,
  isEnabled: boolean,
): Promise<void> {
  const module = await findInstalled(db, moduleId);
  const refuse = (why: string): PorticoError =>
    marketplaceErrors.OperationBlocked(
      `Cannot ${isEnabled ? "enable" : "disable"} "${moduleId}" for ${tenant.name}: ${why}`,
    );
  if (!module) throw refuse("it is not installed.");
  if (module.isSystem) throw refuse("it is a system module, which is part of the portal and always on.");
  const lacking = module.requires.find((id) => tenant.disabledModules.includes(id));
  if (isEnabled && lacking)
    throw refuse(`it needs "${lacking}", which is switched off there. Enable ${lacking} first.`);
  const without = sql`array_remove(${tenants.disabledModules}, ${moduleId})`;
  const disabledModules = isEnabled ? without : sql`array_append(${without}, ${moduleId})`;
  await db.transaction(async (transaction) => {
    await transaction.update(tenants).set({ disabledModules }).where(eq(tenants.id, tenant.id));
    const event = isEnabled ? portalEvents.moduleEnabled : portalEvents.moduleDisabled;
    await publishFromHost(transaction, event, { moduleId, version: module.version, tenantId: tenant.id });
    await notify(transaction, modulesTopic);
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
