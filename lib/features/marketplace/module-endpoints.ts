import { eq } from "drizzle-orm";
import { z } from "zod";
import { menus } from "../../foundation/data/tables/modules";
import { listLiveNodes } from "../../kernel/modules/nodes";
import { packageLimits } from "../../kernel/packages/extract-archive";
import { outlineSchema } from "../../kernel/packages/outline";
import { defineEndpoint } from "../../sdk/api";
import { commonErrors } from "../../sdk/common-errors";
import { pageOf } from "../../sdk/paging";
import type { Marketplace } from "./marketplace";
import { moduleSummarySchema, summariseModules } from "./module-summary";
import { operationSchema } from "./operation-queue";
import { operationRequestSchema } from "./operation-request";
import { manageModules, viewModules } from "./permissions";
import { planOperation } from "./plan-operation";
import { renderReadme } from "./render-readme";
import { type TrustAssessment, trustOf } from "./trust";

const detailSchema = moduleSummarySchema.extend({
  readmeHtml: z.string().nullable(),
  portal: z.string(),
  outline: outlineSchema,
  hasKeptData: z.boolean(),
  versions: z.array(
    z.object({
      version: z.string(),
      source: z.string(),
      trust: z.string(),
      outcome: z.string(),
      createdAt: z.date(),
    }),
  ),
  menus: z.array(
    z.object({
      id: z.string(),
      title: z.string(),
      href: z.string().nullable(),
      permission: z.string().nullable(),
    }),
  ),
  operations: z.array(operationSchema),
});

const planSchema = z.object({
  blocker: z.string().optional(),
  changes: z.array(
    z.object({
      id: z.string(),
      name: z.string(),
      from: z.string().optional(),
      to: z.string(),
      migrations: z.array(z.string()),
      permissions: z.array(z.string()),
      trust: z.string(),
      hasNewSigner: z.boolean(),
      needsConsent: z.boolean(),
    }),
  ),
  dependents: z.array(z.string()),
});

export type ModuleDetail = z.output<typeof detailSchema>;
export type PlanView = z.output<typeof planSchema>;

export function moduleEndpoints(marketplace: Marketplace) {
  const { db, operations } = marketplace;
  return {
    listModules: defineEndpoint({
      method: "GET",
      path: "/modules",
      summary: "List the modules that are installed or on offer",
      permission: viewModules,
      input: z.object({
        search: z.string().trim().toLowerCase().default(""),
        patienceSeconds: z.number().min(0).max(60).default(5).describe("How long to wait for the registry."),
      }),
      output: pageOf(moduleSummarySchema).extend({ registryProblem: z.string().optional() }),
      async run({ search, patienceSeconds }) {
        const { registryProblem, ...inventory } = await marketplace.inventory(patienceSeconds);
        const items = summariseModules(inventory).filter(({ id, name, description, publisher }) =>
          [id, name, description, publisher].some((text) => text?.toLowerCase().includes(search)),
        );
        return { items, total: items.length, registryProblem };
      },
    }),
    getModule: defineEndpoint({
      method: "GET",
      path: "/modules/[id]",
      summary: "Read a module's README, versions, menus and history",
      permission: viewModules,
      input: z.object({ id: z.string() }),
      output: detailSchema,
      async run({ id }) {
        const inventory = await marketplace.inventory(2);
        const keys = await marketplace.publishers.keys();
        const summary = summariseModules(inventory).find((each) => each.id === id);
        const releases = inventory.releases.filter((each) => each.moduleId === id);
        const shown = inventory.installed.find((each) => each.id === id) ?? releases[0];
        if (!summary || !shown) throw commonErrors.NotFound(`The portal has no module "${id}".`);
        const readme = await marketplace.readme(releases.find(({ version }) => version === summary.version));
        return {
          ...summary,
          readmeHtml: readme && (await renderReadme(readme)),
          portal: shown.manifest.portal,
          outline: shown.outline,
          hasKeptData:
            !summary.state && releases.some((each) => each.outcome !== "untried" || each.source === "upload"),
          versions: releases.map((release) => ({ ...release, trust: trustOf(release, keys) })),
          menus: await db.select().from(menus).where(eq(menus.moduleId, id)).orderBy(menus.order, menus.id),
          operations: await operations.recent(50, id),
        };
      },
    }),
    uploadPackage: defineEndpoint({
      method: "POST",
      path: "/packages",
      summary: "Add a package to the marketplace, without installing it",
      permission: manageModules,
      input: z.object({
        file: z
          .file("Choose a package.")
          .max(packageLimits.archiveBytes, "The package is larger than the limit of 20 MB."),
      }),
      output: z.object({ id: z.string(), version: z.string() }),
      status: 201,
      async run({ file }) {
        return (await marketplace.upload(Buffer.from(await file.arrayBuffer()))).manifest;
      },
    }),
    planOperation: defineEndpoint({
      method: "GET",
      path: "/modules/[moduleId]/plan",
      summary: "Show what an operation would do",
      permission: manageModules,
      input: operationRequestSchema.extend({
        isPreview: z.boolean().default(false).describe("Only look for a blocker, and download nothing."),
      }),
      output: planSchema,
      async run({ isPreview, ...request }) {
        if (isPreview)
          return {
            blocker: planOperation(request, await marketplace.inventory(0)).blocker,
            changes: [],
            dependents: [],
          };
        const {
          inventory: { installed },
          assessments,
          ...plan
        } = await marketplace.plan(request);
        const changes = plan.releases.map((release) => {
          const earlier = installed.find(({ id }) => id === release.moduleId);
          const isNew = ({ id }: { id: string }): boolean =>
            !earlier?.outline.permissions.some((each) => each.id === id);
          return {
            ...release.manifest,
            from: earlier?.version,
            to: release.version,
            migrations: release.outline.migrations.filter(
              (name) => !earlier?.outline.migrations.includes(name),
            ),
            permissions: release.outline.permissions.filter(isNew).map(({ title }) => title),
            ...(assessments.get(release) as TrustAssessment),
          };
        });
        return {
          blocker: plan.blocker,
          changes,
          dependents: plan.dependents.map(({ manifest }) => manifest.name),
        };
      },
    }),
    startOperation: defineEndpoint({
      method: "POST",
      path: "/modules/[moduleId]/operations",
      summary: "Install, update, roll back, enable, disable, repair, uninstall or purge",
      permission: manageModules,
      input: operationRequestSchema,
      output: operationSchema,
      status: 202,
      run: (request, { user }) => marketplace.request(request, user?.email ?? "Portico"),
    }),
    listOperations: defineEndpoint({
      method: "GET",
      path: "/operations",
      summary: "List recent module operations",
      permission: viewModules,
      input: z.object({ moduleId: z.string().optional(), limit: z.int().min(1).max(1000).default(25) }),
      output: z.array(operationSchema),
      run: ({ limit, moduleId }) => operations.recent(limit, moduleId),
    }),
    getOperation: defineEndpoint({
      method: "GET",
      path: "/operations/[id]",
      summary: "Follow an operation",
      permission: viewModules,
      input: z.object({ id: z.int() }),
      output: operationSchema,
      run: ({ id }) => operations.get(id),
    }),
    listNodes: defineEndpoint({
      method: "GET",
      path: "/nodes",
      summary: "List the running nodes and their modules",
      permission: viewModules,
      input: z.object({}),
      output: z.array(
        z.object({ name: z.string(), portalVersion: z.string(), modules: z.record(z.string(), z.string()) }),
      ),
      run: () => listLiveNodes(db),
    }),
  };
}
