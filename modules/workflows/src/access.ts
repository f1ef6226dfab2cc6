import { definePermission, defineSettings } from "portico-portal/sdk";
import { z } from "zod";

export const viewWorkflows = definePermission("workflows.view", "View workflows and runs");
export const designWorkflows = definePermission("workflows.design", "Design and publish workflows", {
  needs: [viewWorkflows],
});
export const runWorkflows = definePermission("workflows.run", "Start, cancel and retry runs", {
  needs: [viewWorkflows],
});
export const decideApprovals = definePermission("workflows.approve", "Decide approvals");

export const workflowSettings = defineSettings({
  id: "workflows.settings",
  title: "Workflow runs",
  description: "Retries, loops, and how long finished runs are kept.",
  schema: z.object({
    attempts: z.int().min(1).max(20).default(5).meta({ title: "Tries for a step" }),
    retrySeconds: z
      .number()
      .min(0.1)
      .max(3600)
      .default(5)
      .meta({ title: "Seconds before the second try", description: "The wait doubles each time." }),
    runsPerStart: z.int().min(1).max(1000).default(30).meta({
      title: "Runs that one start may set off",
      description: "Past this, workflows that start each other are stopped.",
    }),
    keepDays: z.int().min(1).max(3650).default(90).meta({ title: "Days that a finished run is kept" }),
  }),
});
