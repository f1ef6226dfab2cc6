import { handle } from "../../foundation/jobs/job-engine";
import { addJob } from "../../foundation/jobs/job-queue";
import { defineFeature } from "../../kernel/feature";
import { databasesFeature } from "../databases";
import { eraseTenant } from "../tenancy";
import { Cleaner } from "./cleaner";
import { leftoverEndpoints, removeLeftovers } from "./leftover-endpoints";

export { eraseRows } from "./erase-rows";

const retrySeconds = 3600;

/** Deletes the data of deleted tenants and purged modules, and keeps trying where that fails. */
export const erasureFeature = defineFeature({
  needs: { databases: databasesFeature },
  create(kernel, { databases: { router } }) {
    const { config, db, modules, watchers } = kernel;
    const cleaner = new Cleaner({ ...kernel, router, limits: config.pool });
    return {
      endpoints: leftoverEndpoints(db),
      kinds: [{ purge: (moduleId, connections) => cleaner.purgeModule(moduleId, connections) }],
      tasks: [
        handle(eraseTenant, (tenant) => modules.withLatest(() => cleaner.eraseTenant(tenant))),
        handle(removeLeftovers, ({ id }) => modules.withLatest(() => cleaner.retry(id))),
      ],
      start: () =>
        watchers.watch(
          "leftovers",
          retrySeconds,
          async () => void (await addJob(db, removeLeftovers, {}, { key: removeLeftovers.name })),
        ),
    };
  },
});
