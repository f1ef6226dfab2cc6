import {
  type Context,
  defineApi,
  defineEndpoint,
  type Permission,
  pageInput,
  pageOf,
} from "portico-portal/sdk";
import { z } from "zod";
import { decideApprovals, designWorkflows, runWorkflows, viewWorkflows } from "./access";
import { definitionSchema, documentSchema } from "./contracts";
import { chainOf } from "./engine/http-step";
import { cancelRun, decide, decision, getRun, listApprovals, listRuns, retryRun } from "./run-store";
import { runStatuses } from "./schema";
import { secretEndpoints } from "./secrets";
import { callWebhook } from "./webhook";
import { WorkflowStore } from "./workflow-store";

const byId = z.object({ id: z.uuid() });
const listInput = pageInput.extend({ search: z.string().optional() });

const workflow = z.object({
  id: z.uuid(),
  name: z.string(),
  draft: definitionSchema,
  publishedNumber: z.int().nullable(),
  isPaused: z.boolean(),
  codeKey: z.string().nullable(),
  version: z.int(),
});

const run = z.object({
  id: z.uuid(),
  workflowId: z.uuid(),
  number: z.int().describe("The version that it runs on."),
  status: z.enum(runStatuses),
  reason: z.string().nullable(),
  input: z.unknown(),
  startedAt: z.date(),
  lacking: z
    .string()
    .optional()
    .describe("A permission without which the caller is not shown the run's data."),
});

const step = z.object({
  stepId: z.string(),
  input: z.unknown(),
  output: z.unknown(),
  outcome: z.string().nullable(),
  error: z.string().nullable(),
  attempts: z.int(),
});

const storeOf = (context: Context): WorkflowStore => new WorkflowStore(context);

/** A POST that does something to one thing. */
function command<Output extends z.ZodType>(
  path: string,
  permission: Permission,
  output: Output,
  perform: (context: Context, id: string) => Promise<z.input<Output>>,
) {
  const status = output instanceof z.ZodVoid ? 204 : 200;
  return defineEndpoint({
    method: "POST",
    path,
    permission,
    input: byId,
    output,
    status,
    run: ({ id }, context) => perform(context, id),
  });
}

const workflowEndpoints = {
  listWorkflows: defineEndpoint({
    method: "GET",
    path: "/workflows",
    permission: viewWorkflows,
    input: listInput,
    output: pageOf(workflow),
    run: (query, context) => storeOf(context).list(query),
  }),
  getWorkflow: defineEndpoint({
    method: "GET",
    path: "/workflows/[id]",
    permission: viewWorkflows,
    input: byId,
    output: workflow,
    run: ({ id }, context) => storeOf(context).show(id),
  }),
  exportWorkflow: defineEndpoint({
    method: "GET",
    path: "/workflows/[id]/export",
    permission: viewWorkflows,
    input: byId,
    output: documentSchema,
    async run({ id }, context) {
      const { name, draft } = await storeOf(context).show(id);
      return { name, definition: draft };
    },
  }),
  createWorkflow: defineEndpoint({
    method: "POST",
    path: "/workflows",
    summary: "Create a workflow, or import an exported one",
    permission: designWorkflows,
    input: documentSchema,
    output: workflow,
    status: 201,
    run: (document, context) => storeOf(context).create(document),
  }),
  saveDraft: defineEndpoint({
    method: "PUT",
    path: "/workflows/[id]",
    permission: designWorkflows,
    input: z.object({ ...documentSchema.shape, ...byId.shape, version: z.int32().optional() }),
    output: workflow,
    run: ({ id, version, ...document }, context) => storeOf(context).saveDraft(id, document, version),
  }),
  deleteWorkflow: defineEndpoint({
    method: "DELETE",
    path: "/workflows/[id]",
    permission: designWorkflows,
    input: byId,
    output: z.void(),
    status: 204,
    run: ({ id }, context) => storeOf(context).delete(id),
  }),
  publishWorkflow: command("/workflows/[id]/publish", designWorkflows, workflow, (context, id) =>
    storeOf(context).publish(id),
  ),
  pauseWorkflow: command("/workflows/[id]/pause", designWorkflows, workflow, (context, id) =>
    storeOf(context).setPaused(id, true),
  ),
  resumeWorkflow: command("/workflows/[id]/resume", designWorkflows, workflow, (context, id) =>
    storeOf(context).setPaused(id, false),
  ),
  makeWebhookSecret: command(
    "/workflows/[id]/secret",
    designWorkflows,
    z.object({ secret: z.string() }),
    async (context, id) => ({ secret: await storeOf(context).newSecret(id) }),
  ),
};

const runEndpoints = {
  startRun: defineEndpoint({
    method: "POST",
    path: "/workflows/[id]/runs",
    permission: runWorkflows,
    input: byId.extend({ input: z.unknown().default({}) }),
    output: run,
    status: 202,
    run: ({ id, input }, context, request) =>
      storeOf(context).startByHand(id, { input, ...chainOf(request) }),
  }),
  callWebhook,
  listRuns: defineEndpoint({
    method: "GET",
    path: "/runs",
    permission: viewWorkflows,
    input: listInput.extend({ status: z.enum(runStatuses).optional() }),
    output: pageOf(run),
    run: (query, context) => listRuns(context, query),
  }),
  getRun: defineEndpoint({
    method: "GET",
    path: "/runs/[id]",
    permission: viewWorkflows,
    input: byId,
    output: run.extend({ steps: z.array(step) }),
    run: ({ id }, context) => getRun(context, id),
  }),
  cancelRun: command("/runs/[id]/cancel", runWorkflows, z.void(), cancelRun),
  retryRun: command("/runs/[id]/retry", runWorkflows, z.void(), retryRun),
  listApprovals: defineEndpoint({
    method: "GET",
    path: "/approvals",
    permission: decideApprovals,
    input: listInput,
    output: pageOf(
      z.object({
        id: z.uuid(),
        runId: z.uuid(),
        workflow: z.string(),
        question: z.string(),
        dueAt: z.date(),
      }),
    ),
    run: (query, context) => listApprovals(context, query),
  }),
  decideApproval: defineEndpoint({
    method: "POST",
    path: "/approvals/[id]",
    permission: decideApprovals,
    input: decision,
    output: z.void(),
    status: 204,
    run: (input, context) => decide(context, input),
  }),
};

export const workflowsV1 = defineApi({
  version: "1.0",
  endpoints: { ...workflowEndpoints, ...runEndpoints, ...secretEndpoints },
});
