import type { Context } from "portico-portal/sdk";
import { RowMenu, Status, TextArea } from "portico-portal/ui";
import type { ReactNode } from "react";
import { designWorkflows, runWorkflows } from "../access";
import { deleteWorkflow, pauseWorkflow, startWorkflow } from "../actions";
import { isLive } from "../engine/triggers";
import { takesUsersInput } from "../rights";
import type { Workflow } from "../schema";

export function WorkflowStatus({
  workflow: { publishedNumber, isPaused },
}: {
  workflow: Workflow;
}): ReactNode {
  if (publishedNumber === null) return <Status tone="neutral">Draft</Status>;
  return (
    <Status
      tone={isPaused ? "warning" : "success"}
    >{`${isPaused ? "Paused" : "Published"}, version ${publishedNumber}`}</Status>
  );
}

export function WorkflowMenu({
  workflow,
  context,
  text,
}: {
  workflow: Workflow;
  context: Context;
  text?: string;
}): ReactNode {
  const { id, name, isPaused, publishedNumber } = workflow;
  const canDesign = context.can(designWorkflows);
  const inputField = (
    <TextArea
      name="input"
      label="Input"
      hint="JSON, which steps have as input."
      placeholder="{}"
      spellCheck={false}
    />
  );
  return (
    <RowMenu
      label={`Actions for ${name}`}
      text={text}
      items={[
        context.can(runWorkflows) &&
          (canDesign || takesUsersInput(workflow)) &&
          isLive(workflow, context) && {
            label: "Run now",
            dialog: {
              title: `Run ${name}`,
              submit: "Run",
              action: startWorkflow,
              values: { id },
              fields: inputField,
            },
          },
        { label: "Runs", href: `/m/workflows/runs?${new URLSearchParams({ q: name })}` },
        { label: "Export as JSON", href: `/api/workflows/workflows/${id}/export`, download: `${name}.json` },
        canDesign &&
          publishedNumber !== null && {
            label: isPaused ? "Resume" : "Pause",
            action: pauseWorkflow,
            values: { id, isPaused: !isPaused },
            success: isPaused
              ? "It starts again at its trigger."
              : "It starts no more runs. Those under way go on.",
          },
        canDesign && {
          label: "Delete",
          dialog: {
            title: `Delete ${name}?`,
            description: "Its versions and runs, those under way too, are removed for good.",
            submit: "Delete workflow",
            success: "Workflow deleted.",
            isDangerous: true,
            confirmation: name,
            action: deleteWorkflow,
            values: { id },
            redirectTo: "/m/workflows",
          },
        },
      ]}
    />
  );
}
