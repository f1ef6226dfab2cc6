import { eq } from "drizzle-orm";
import {
  type Context,
  defineEventHandler,
  defineJob,
  jobQueue,
  portalEvents,
  tenantDirectory,
} from "portico-portal/sdk";
import { z } from "zod";
import { codedWorkflow, documentSchema } from "./contracts";
import { database, workflows } from "./schema";
import { WorkflowStore } from "./workflow-store";

/** Publishes a version of each workflow that modules define, unless this tenant has it as it is. */
export async function syncCodedWorkflows(context: Context): Promise<void> {
  const { services } = context;
  const store = new WorkflowStore(context);
  for (const key of services.keysOf(codedWorkflow)) {
    const parsed = documentSchema.safeParse(services.get(codedWorkflow.keyed(key)));
    if (!parsed.success) {
      context.log.error("A workflow in a module's code is malformed, and is left out", {
        key,
        error: z.prettifyError(parsed.error),
      });
      continue;
    }
    const { name, definition } = parsed.data;
    const [known] = await services
      .get(database)
      .select()
      .from(workflows)
      .where(eq(workflows.codeKey, key))
      .for("no key update");
    if (known?.name === name && JSON.stringify(known.draft) === JSON.stringify(definition)) continue;
    await store.release({ ...(known ?? (await store.create(parsed.data, key))), name, draft: definition });
  }
}

export const syncJob = defineJob({
  id: "workflows.sync",
  input: z.object({}),
  run: (_, context) => syncCodedWorkflows(context),
});

// By then every node runs the module's new version.
const settleMs = 1500;

export const fanOutJob = defineJob({
  id: "workflows.sync-all",
  input: z.object({}),
  async run(_, context) {
    if (context.services.keysOf(codedWorkflow).length === 0) return;
    const failures: unknown[] = [];
    const tenants = await context.services.get(tenantDirectory)();
    const ids = tenants.filter(({ modules }) => modules.includes("workflows")).map(({ id }) => id);
    for (const id of [null, ...ids]) {
      await context
        .asTenant(id, ({ services }) => services.get(jobQueue).enqueue(syncJob, {}), {
          evenIfSuspended: true,
        })
        .catch((error: unknown) => failures.push(error));
    }
    if (failures.length > 0) throw failures[0];
  },
});

export const moduleChangeHandlers = [
  portalEvents.moduleInstalled,
  portalEvents.moduleUpdated,
  portalEvents.moduleEnabled,
].map((event) =>
  defineEventHandler({
    id: event.id.replace("portico.", "sync-on-"),
    event,
    run: (_, { services }) =>
      services.get(jobQueue).enqueue(fanOutJob, {}, { runAt: new Date(Date.now() + settleMs) }),
  }),
);
