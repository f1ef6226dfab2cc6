import { quoteList } from "../../foundation/base/quote-list";
import { describeTarget } from "../../foundation/data/connection-strings/connection-target";
import { currentWork, type Work } from "../../kernel/execution/work";
import { defineFeature } from "../../kernel/feature";
import { checkOwnIds } from "../../kernel/loader/contribution-kind";
import type { Database, ModuleDatabase } from "../../sdk/database";
import { type Contract, integration } from "../../sdk/integration";
import { databasesFeature } from "../databases";
import { callLocal } from "./call-local";
import { callRemote, integrationPath } from "./call-remote";
import { integrationErrors } from "./errors";
import { serveContract } from "./serve-contract";
import { TenantCaches } from "./tenant-caches";

/** How modules call each other's contracts, in this process or in another portal, and read each other's views. */
export const integrationFeature = defineFeature({
  needs: { databases: databasesFeature },
  create(kernel, { databases: { databaseOf } }) {
    const { config, db, watchers } = kernel;
    const caches = new TenantCaches(db, watchers);

    function connect(work: Work, { id, methods }: Contract): unknown {
      const remote = config.integration.remote[id];
      const call = (method: string, input: unknown): Promise<unknown> =>
        remote
          ? callRemote({
              ...remote,
              key: config.integrationKey ?? "",
              contract: id,
              method,
              input,
              tenant: work.principal.tenant?.slug ?? null,
            })
          : callLocal(work, id, method, input);
      return Object.fromEntries(
        Object.entries(methods).map(([method, { output }]) => [
          method,
          async (input: unknown) => output.parse(await call(method, input)),
        ]),
      );
    }

    async function queryAcross(work: Work, moduleIds: readonly string[]): Promise<Database> {
      const modules = [...new Set(moduleIds)].map((id) => {
        const module = work.generation.find(id, work.principal.tenant?.disabledModules);
        if (!module?.database) throw integrationErrors.ModuleNotRunning({ id });
        return module;
      });
      const databases = new Set(
        await Promise.all(modules.map(async (module) => describeTarget(await databaseOf(work, module)))),
      );
      if (databases.size === 1) return work.context.services.get(modules[0]?.database as ModuleDatabase);
      throw integrationErrors.DifferentDatabases(
        `${quoteList(modules.map(({ manifest }) => manifest.name))} keep their data in different databases here, so one query cannot join them. The host can put them in one under Database connection strings.`,
      );
    }

    return {
      routes: [
        {
          matches: (path) => path.startsWith(integrationPath),
          handle: (request, origin) => serveContract(kernel, request, origin),
        },
      ],
      kinds: [
        {
          check: (module) =>
            checkOwnIds(
              module,
              "contract",
              module.components.flatMap(({ contracts = [] }) => contracts.map(({ contract }) => contract.id)),
            ),
        },
      ],
      register: (registry) =>
        registry.addScoped(integration, (services) => {
          const work = services.get(currentWork);
          return {
            connect: (contract) => connect(work, contract) as never,
            cache: (id) => caches.open(work, id),
            query: (...readModels) =>
              queryAcross(
                work,
                readModels.map(({ moduleId }) => moduleId),
              ),
          };
        }),
    };
  },
});
