"use server";

import { redirect } from "next/navigation";
import { defineAction, PorticoError, parseJsonFile } from "portico-portal/sdk";
import { z } from "zod";
import { decideApprovals, designWorkflows, runWorkflows } from "./access";
import { documentSchema } from "./contracts";
import { checkDefinition } from "./engine/check-definition";
import { restockTemplate } from "./restock-template";
import { cancelRun, decide, decision, retryRun } from "./run-store";
import type { Workflow } from "./schema";
import { secretOperations } from "./secrets";
import { WorkflowStore } from "./workflow-store";

const byId = z.object({ id: z.uuid() });

const openDesigner = ({ id }: Workflow): never => redirect(`/m/workflows/design/${id}`);

export const createWorkflow = defineAction({
  permission: designWorkflows,
  input: documentSchema.pick({ name: true }),
  run: async ({ name }, context) =>
    openDesigner(
      await new WorkflowStore(context).create({
        name,
        definition: { trigger: { type: "manual" }, steps: [] },
      }),
    ),
});

export const createFromTemplate = defineAction({
  permission: designWorkflows,
  input: z.object({}),
  run: async (_, context) =>
    openDesigner(await new WorkflowStore(context).create(documentSchema.parse(restockTemplate))),
});

export const importWorkflow = defineAction({
  permission: designWorkflows,
  input: z.object({ file: z.file("Choose a file.") }),
  run: async ({ file }, context) =>
    openDesigner(
      await new WorkflowStore(context).create(parseJsonFile(file.name, await bytesOf(file), documentSchema)),
    ),
});

const bytesOf = async (file: File): Promise<Uint8Array> => new Uint8Array(await file.arrayBuffer());

/** The draft is kept whatever is wrong with it, so that no work is lost. */
export const saveWorkflow = defineAction({
  permission: designWorkflows,
  input: z.object({ ...documentSchema.shape, id: z.uuid(), version: z.int32(), publish: z.boolean() }),
  async run({ id, version, publish, ...document }, context) {
    const store = new WorkflowStore(context);
    const saved = await store.saveDraft(id, document, version);
    const problems = publish ? await checkDefinition(saved.draft, context) : [];
    const keepDraft = (error: unknown): Workflow => {
      if (!PorticoError.is(error) || error.code !== "LimitReached") throw error;
      problems.push({ place: "Plan", message: error.message });
      return saved;
    };
    const latest = publish && problems.length === 0 ? await store.publish(id).catch(keepDraft) : saved;
    return { version: latest.version, publishedNumber: latest.publishedNumber, problems };
  },
});

export const makeSecret = defineAction({
  permission: designWorkflows,
  input: byId,
  run: ({ id }, context) => new WorkflowStore(context).newSecret(id),
});

export const pauseWorkflow = defineAction({
  permission: designWorkflows,
  input: byId.extend({ isPaused: z.boolean() }),
  run: async ({ id, isPaused }, context) => void (await new WorkflowStore(context).setPaused(id, isPaused)),
});

export const deleteWorkflow = defineAction({
  permission: designWorkflows,
  input: byId,
  run: ({ id }, context) => new WorkflowStore(context).delete(id),
});

export const startWorkflow = defineAction({
  permission: runWorkflows,
  input: byId.extend({ input: z.string().default("") }),
  async run({ id, input: text }, context) {
    let input: unknown;
    try {
      input = JSON.parse(text.trim() || "{}");
    } catch {
      throw PorticoError.field("input", 'This is not valid JSON. Write it like { "name": "value" }.');
    }
    redirect(`/m/workflows/runs/${(await new WorkflowStore(context).startByHand(id, { input })).id}`);
  },
});

export const cancel = defineAction({
  permission: runWorkflows,
  input: byId,
  run: ({ id }, context) => cancelRun(context, id),
});

export const retry = defineAction({
  permission: runWorkflows,
  input: byId,
  run: ({ id }, context) => retryRun(context, id),
});

export const decideApproval = defineAction({
  permission: decideApprovals,
  input: decision,
  run: (input, context) => decide(context, input),
});

export const saveSecret = defineAction(secretOperations.save);
export const deleteSecret = defineAction(secretOperations.remove);
