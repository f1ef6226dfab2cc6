import { defineComponent, trackHistory } from "portico-portal/sdk";
import { decideApprovals, designWorkflows, runWorkflows, viewWorkflows, workflowSettings } from "./access";
import { workflowsV1 } from "./api";
import { fanOutJob, moduleChangeHandlers, syncCodedWorkflows, syncJob } from "./coded-workflows";
import { useSignals, workflowSignal } from "./contracts";
import { advance } from "./engine/advance";
import { recover } from "./engine/recover";
import { eventTrigger, pruneRuns, tick } from "./engine/triggers";
import { ApprovalsPage, ApprovalsWidget } from "./pages/approvals-page";
import { DesignPage } from "./pages/design-page";
import { RunPage, RunsPage } from "./pages/run-pages";
import { SecretsPage } from "./pages/secrets-page";
import { WorkflowsPage } from "./pages/workflows-page";
import { dailyRunLimit, httpSteps, publishedLimit } from "./plan";
import { database, workflows } from "./schema";
import { secretAccess } from "./secrets";

const inGroup = { parent: "automation" };

export const core = defineComponent({
  id: "core",
  database,
  seed: syncCodedWorkflows,
  permissions: [viewWorkflows, designWorkflows, runWorkflows, decideApprovals, useSignals],
  planFeatures: [httpSteps],
  planLimits: [publishedLimit, dailyRunLimit],
  settings: [workflowSettings],
  menus: [
    { id: "automation", title: "Automation", order: 500 },
    {
      ...inGroup,
      id: "approvals",
      title: "Approvals",
      path: "/approvals",
      icon: "inbox",
      order: 1,
      permission: decideApprovals,
    },
    {
      ...inGroup,
      id: "workflows",
      title: "Workflows",
      path: "/",
      icon: "workflow",
      order: 2,
      permission: viewWorkflows,
    },
    {
      ...inGroup,
      id: "runs",
      title: "Runs",
      path: "/runs",
      icon: "list-checks",
      order: 3,
      permission: viewWorkflows,
    },
    {
      ...inGroup,
      ...secretAccess,
      id: "secrets",
      title: "Secrets",
      path: "/secrets",
      icon: "key-round",
      order: 4,
    },
  ],
  pages: {
    "/": { component: WorkflowsPage, permission: viewWorkflows, title: "Workflows" },
    "/design/[id]": { component: DesignPage, permission: viewWorkflows, title: "Workflow designer" },
    "/runs": { component: RunsPage, permission: viewWorkflows, title: "Runs" },
    "/runs/[id]": { component: RunPage, permission: viewWorkflows, title: "Run" },
    "/approvals": { component: ApprovalsPage, permission: decideApprovals, title: "Approvals" },
    "/secrets": { ...secretAccess, component: SecretsPage, title: "Secrets" },
  },
  widgets: [{ id: "approvals", title: "Approvals", component: ApprovalsWidget, permission: decideApprovals }],
  apis: [workflowsV1],
  events: [workflowSignal],
  eventHandlers: [eventTrigger, ...moduleChangeHandlers],
  jobs: [advance, tick, recover, pruneRuns, syncJob, fanOutJob],
  // A draft can hold a credential in a step's headers.
  history: [
    trackHistory(workflows, {
      label: "name",
      exclude: ["id", "version", "scheduleStamp", "nextTickAt", "secretPermissions"],
      mask: ["draft", "secretHash"],
    }),
  ],
});
