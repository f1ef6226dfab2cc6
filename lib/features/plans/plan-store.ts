import { eq, getTableColumns, sql } from "drizzle-orm";
import { z } from "zod";
import type { HostDb } from "../../foundation/data/host-database";
import { refuseTaken } from "../../foundation/data/refuse-taken";
import { type Entitlement, type PlanRecord, plans } from "../../foundation/data/tables/plans";
import { tenants } from "../../foundation/data/tables/tenants";
import { listInstalled } from "../../kernel/modules/installed-modules";
import { commonErrors } from "../../sdk/common-errors";
import { isUuid } from "../../sdk/is-uuid";
import { PorticoError } from "../../sdk/portico-error";
import { changeEntitlements, findPlan } from "../tenancy";
import { planErrors } from "./errors";
import { entitlementSchema, type PlanOption, parseEntitlement } from "./plan-options";

export const planInput = z.object({
  name: z
    .string()
    .trim()
    .min(1)
    .max(80)
    .normalize()
    .refine(
      (name) => /[\p{L}\p{N}]/u.test(name) && !isUuid(name),
      "Use a name with a letter or a digit in it.",
    ),
  description: z.string().trim().max(500).default(""),
  hasAllModules: z
    .boolean()
    .optional()
    .describe("Those installed later too. True unless `modules` is given."),
  modules: z.array(z.string().max(100)).max(500).optional(),
  entitlements: z
    .record(z.string().max(200), entitlementSchema)
    .default({})
    .describe("Features, limits and shares, by the keys of listPlanOptions. Null is no limit."),
});

export const planSchema = z.object({
  id: z.uuid(),
  name: z.string(),
  description: z.string(),
  hasAllModules: z.boolean(),
  modules: z.array(z.string()),
  entitlements: z.record(z.string(), entitlementSchema),
  tenantCount: z.int(),
  version: z.int(),
});

export type PlanInput = z.output<typeof planInput>;
export type PlanView = z.output<typeof planSchema>;

export async function listPlans(db: HostDb, id?: string): Promise<PlanView[]> {
  const rows = await db
    .select({ ...getTableColumns(plans), tenantCount: db.$count(tenants, eq(tenants.planId, plans.id)) })
    .from(plans)
    .where(id ? eq(plans.id, id) : undefined)
    .orderBy(sql`lower(${plans.name})`);
  return rows.map(({ modules, ...plan }) => ({
    ...plan,
    hasAllModules: modules === null,
    modules: modules ?? [],
  }));
}

export async function getPlan(db: HostDb, idOrName: string): Promise<PlanView> {
  const found = await findPlan(db, idOrName);
  const [plan] = found ? await listPlans(db, found.id) : [];
  if (!plan) throw commonErrors.NotFound("This plan does not exist. It may have been deleted.");
  return plan;
}

export async function createPlan(db: HostDb, input: PlanInput, options: PlanOption[]): Promise<PlanView> {
  await db
    .insert(plans)
    .values(await toRow(db, input, options))
    .catch(refuseTakenName);
  return getPlan(db, input.name);
}

export function updatePlan(
  db: HostDb,
  id: string,
  input: PlanInput,
  options: PlanOption[],
  version?: number,
): Promise<PlanView> {
  return changeEntitlements(db, eq(tenants.planId, id), async (transaction) => {
    const before = await getPlan(transaction, id);
    if (version !== undefined && version !== before.version)
      throw commonErrors.ConcurrencyConflict(
        "Someone else changed this plan after you opened it. Reload, and make your change again.",
      );
    await transaction
      .update(plans)
      .set({ ...(await toRow(transaction, input, options, before)), version: before.version + 1 })
      .where(eq(plans.id, id))
      .catch(refuseTakenName);
    return getPlan(transaction, id);
  });
}

export function deletePlan(db: HostDb, id: string): Promise<void> {
  return changeEntitlements(db, sql`false`, async (transaction) => {
    const { name, tenantCount: count } = await getPlan(transaction, id);
    if (count > 0) throw planErrors.PlanInUse({ name, count });
    await transaction.delete(plans).where(eq(plans.id, id));
  });
}

/** What the plan says of a module that is not running stays as it is, since no form could show it. */
async function toRow(
  db: HostDb,
  { name, description, modules, hasAllModules = modules === undefined, entitlements: given }: PlanInput,
  options: PlanOption[],
  before?: PlanView,
): Promise<Pick<PlanRecord, "name" | "description" | "modules" | "entitlements">> {
  const offered = new Map(options.filter(({ kind }) => kind !== "module").map((each) => [each.key, each]));
  const entitlements = new Map<string, Entitlement>(
    Object.entries(before?.entitlements ?? {}).filter(([key]) => !offered.has(key)),
  );
  const fields: Record<string, string> = {};
  const summary: string[] = [];
  for (const [key, value] of Object.entries(given)) {
    const option = offered.get(key);
    if (String(value).trim() === "" || (!option && entitlements.has(key))) continue;
    const parsed = option
      ? parseEntitlement(option, value)
      : { problem: "No running module has this feature or limit." };
    if ("value" in parsed) entitlements.set(key, parsed.value);
    else {
      fields[`entitlements.${key}`] = parsed.problem;
      summary.push(`${key}: ${parsed.problem}`);
    }
  }
  if (summary.length > 0) throw commonErrors.ValidationFailed(summary.slice(0, 10).join(" "), { fields });
  const chosen = hasAllModules ? null : await checkModules(db, modules ?? [], before?.modules ?? [], options);
  return { name, description, modules: chosen, entitlements: Object.fromEntries(entitlements) };
}

async function checkModules(
  db: HostDb,
  given: string[],
  before: string[],
  options: PlanOption[],
): Promise<string[]> {
  const installed = new Map(
    (await listInstalled(db)).filter(({ isSystem }) => !isSystem).map((each) => [each.id, each]),
  );
  const kept = before.filter(
    (id) => !options.some(({ kind, moduleId }) => kind === "module" && moduleId === id),
  );
  const chosen = new Set([...given, ...kept]);
  for (const id of given) {
    const module = installed.get(id);
    if (!module && !before.includes(id))
      throw PorticoError.field("modules", `"${id}" is not an installed module that a plan can leave out.`);
    const lacking = module?.requires
      .map((each) => installed.get(each))
      .find((each) => each && !chosen.has(each.id));
    if (lacking)
      throw PorticoError.field(
        "modules",
        `${module?.manifest.name} needs ${lacking.manifest.name}. Include that too.`,
      );
  }
  return [...chosen].sort();
}

const refuseTakenName = refuseTaken("name", "Another plan has this name.");
