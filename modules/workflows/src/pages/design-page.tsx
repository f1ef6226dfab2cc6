import { describeFields, eventBus, type PageProps, tenantUrl } from "portico-portal/sdk";
import { Alert, PageHeader } from "portico-portal/ui";
import type { ReactNode } from "react";
import type { z } from "zod";
import { designWorkflows } from "../access";
import { Designer } from "../designer/designer";
import { listStepTypes, outcomesOf } from "../engine/built-in-steps";
import { WorkflowStore } from "../workflow-store";
import { WorkflowMenu, WorkflowStatus } from "./workflow-parts";

export async function DesignPage({ params, context }: PageProps<"id">): Promise<ReactNode> {
  const { services, tenant } = context;
  const workflow = await new WorkflowStore(context).show(params.id);
  const { id, name, draft, version, codeKey } = workflow;
  const choices = [...listStepTypes(services)].map(([type, step]) => ({
    type,
    title: step.title,
    description: step.description,
    outcomes: outcomesOf(step),
    fields: describeFields(step.input),
  }));
  const events = services
    .get(eventBus)
    .list()
    .map((event) => ({
      id: event.id,
      title: event.title,
      fields: Object.keys((event.payload as z.ZodObject).shape ?? {}),
    }));
  const { type, event } = draft.trigger;
  const missing = new Set([
    ...(type === "event" && event && !events.some(({ id }) => id === event) ? [event] : []),
    ...draft.steps.map((step) => step.type).filter((each) => !choices.some(({ type }) => type === each)),
  ]);
  const api = `${services.get(tenantUrl)}/api/workflows`;
  return (
    <>
      <PageHeader
        title={name}
        description={<WorkflowStatus workflow={workflow} />}
        back={{ href: "/m/workflows", label: "Workflows" }}
        actions={<WorkflowMenu workflow={workflow} context={context} text="Actions" />}
      />
      {missing.size > 0 && (
        <Alert tone="warning" title="It needs a module that is not running">
          Nothing supplies {[...missing].join(", ")}. A run waits at such a step until its module is back.
        </Alert>
      )}
      {codeKey && (
        <Alert tone="info">A module's code defines this workflow, so it cannot be changed here.</Alert>
      )}
      <Designer
        key={id}
        {...{ choices, events }}
        workflowId={id}
        initial={{ name, definition: draft, version }}
        urls={{ http: `${api}/workflows/${id}/runs`, webhook: `${api}/hooks/${tenant?.id ?? "host"}/${id}` }}
        hasSecret={workflow.secretHash !== null}
        isReadOnly={codeKey !== null || !context.can(designWorkflows)}
      />
    </>
  );
}
