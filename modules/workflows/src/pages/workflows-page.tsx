import { type PageProps, readListQuery } from "portico-portal/sdk";
import {
  ActionButton,
  Badge,
  DataTable,
  DialogButton,
  EmptyState,
  ListToolbar,
  PageHeader,
  Pagination,
  TextField,
  TextLink,
} from "portico-portal/ui";
import type { ReactNode } from "react";
import { designWorkflows } from "../access";
import { createFromTemplate, createWorkflow, importWorkflow } from "../actions";
import { triggerLabels } from "../designer/graph";
import { titleOf } from "../engine/triggers";
import { WorkflowStore } from "../workflow-store";
import { WorkflowMenu, WorkflowStatus } from "./workflow-parts";

export async function WorkflowsPage({ searchParams, context }: PageProps): Promise<ReactNode> {
  const query = readListQuery(searchParams);
  const { items, total } = await new WorkflowStore(context).list(query);
  const buttons = context.can(designWorkflows) && (
    <>
      <ActionButton action={createFromTemplate}>Use the restock template</ActionButton>
      <DialogButton
        label="Import"
        title="Import a workflow"
        description="It arrives as a draft."
        submit="Import"
        action={importWorkflow}
        fields={<TextField name="file" label="JSON file" type="file" accept=".json" />}
      />
      <DialogButton
        label="New workflow"
        variant="primary"
        title="New workflow"
        submit="Create"
        action={createWorkflow}
        fields={<TextField name="name" label="Name" />}
      />
    </>
  );
  return (
    <>
      <PageHeader
        title="Workflows"
        description="What happens by itself when an event occurs or a time comes."
      />
      {total === 0 && !query.search ? (
        <EmptyState
          title="No workflows yet"
          description="The template asks for approval when an order finds the stock low, and then restocks."
        >
          {buttons}
        </EmptyState>
      ) : (
        <>
          <ListToolbar search="Search workflows">{buttons}</ListToolbar>
          <DataTable
            label="Workflows"
            rows={items}
            columns={[
              {
                header: "Name",
                sort: "name",
                cell: ({ id, name, codeKey }) => (
                  <>
                    <TextLink href={`/m/workflows/design/${id}`}>{name}</TextLink>{" "}
                    {codeKey && <Badge>In code</Badge>}
                  </>
                ),
              },
              {
                header: "Starts with",
                isSecondary: true,
                cell: ({ trigger, event, draft }) =>
                  event ? titleOf(event, context) : triggerLabels[trigger ?? draft.trigger.type],
              },
              { header: "Status", cell: (workflow) => <WorkflowStatus workflow={workflow} /> },
            ]}
            actions={(workflow) => <WorkflowMenu workflow={workflow} context={context} />}
          />
          <Pagination total={total} limit={query.limit} offset={query.offset} />
        </>
      )}
    </>
  );
}
