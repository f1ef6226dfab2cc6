import { defineFeature } from "../../kernel/feature";
import { Marketplace } from "./marketplace";
import { moduleEndpoints } from "./module-endpoints";
import { operationsTopic } from "./operation-queue";
import { OperationRunner } from "./operation-runner";
import { manageModules, viewModules } from "./permissions";
import { publisherEndpoints } from "./publishers";

export { marketplaceErrors } from "./errors";
export { Marketplace } from "./marketplace";
export type { ModuleDetail, PlanView } from "./module-endpoints";
export { type ModuleSummary, summariseModules } from "./module-summary";
export { isFinished, type Operation } from "./operation-queue";
export { type OperationRequest, operationRequestSchema } from "./operation-request";
export { publishPackage } from "./publish-package";

/** What is on offer, and the operations that install, update and remove it. The kernel loads the result. */
export const marketplaceFeature = defineFeature({
  needs: {},
  create(kernel) {
    const { config, db, host, modules, watchers } = kernel;
    const marketplace = new Marketplace(db, config);
    const runner = new OperationRunner({ ...kernel, target: host.target, host: modules, marketplace });
    return {
      marketplace,
      permissions: { viewModules, manageModules },
      menus: [
        {
          id: "modules",
          title: "Modules",
          path: "/admin/modules",
          icon: "blocks",
          parent: "platform",
          order: 10,
          permission: viewModules,
        },
      ],
      endpoints: { ...moduleEndpoints(marketplace), ...publisherEndpoints(marketplace.publishers) },
      start: () => watchers.watch(operationsTopic, 2, () => runner.runQueued()),
    };
  },
});
