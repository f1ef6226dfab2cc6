import { type PageProps, readListQuery } from "portico-portal/sdk";
import {
  ActionButton,
  Alert,
  AutoRefresh,
  Card,
  DataTable,
  DialogButton,
  ListToolbar,
  PageHeader,
  Pagination,
  Status,
  TextLink,
  Time,
} from "portico-portal/ui";
import type { ReactNode } from "react";
import { runWorkflows } from "../access";
import { cancel, retry } from "../actions";
import { getRun, listRuns, type RunStep } from "../run-store";
import type { Run } from "../schema";

const labels = {
  running: "Running",
  waiting: "Waiting",
  succeeded: "Succeeded",
  failed: "Failed",
  cancelled: "Cancelled",
};
const tones = {
  running: "busy",
  waiting: "warning",
  succeeded: "success",
  failed: "danger",
  cancelled: "neutral",
} as const;

function RunStatus({ status }: Pick<Run, "status">): ReactNode {
  return <Status tone={tones[status]}>{labels[status]}</Status>;
}

export async function RunsPage({ searchParams, context }: PageProps): Promise<ReactNode> {
  const query = readListQuery(searchParams);
  const { items, total } = await listRuns(context, { ...query, status: searchParams.status });
  return (
    <>
      <PageHeader title="Runs" description="Each time that a workflow has started." />
      <AutoRefresh seconds={3} />
      <ListToolbar
        search="Search by workflow"
        filters={[{ name: "status", label: "Status", options: { "": "Any status", ...labels } }]}
      />
      <DataTable
        label="Runs"
        rows={items}
        empty={query.search || searchParams.status ? undefined : "No workflow has run yet."}
        columns={[
          {
            header: "Workflow",
            sort: "workflow",
            cell: ({ id, workflow }) => <TextLink href={`/m/workflows/runs/${id}`}>{workflow}</TextLink>,
          },
          { header: "Status", cell: RunStatus },
          { header: "Started by", isSecondary: true, cell: ({ startedBy }) => startedBy },
          {
            header: "Started",
            sort: "startedAt",
            isSecondary: true,
            cell: ({ startedAt }) => <Time value={startedAt} />,
          },
        ]}
      />
      <Pagination total={total} limit={query.limit} offset={query.offset} />
    </>
  );
}

export async function RunPage({ params, context }: PageProps<"id">): Promise<ReactNode> {
  const run = await getRun(context, params.id);
  const values = { id: run.id };
  const actions = context.can(runWorkflows) && (
    <>
      {run.status === "failed" && (
        <ActionButton variant="primary" action={retry} values={values}>
          Retry from the failed step
        </ActionButton>
      )}
      {!run.endedAt && (
        <DialogButton
          label="Cancel run"
          title={`Cancel this run of ${run.workflow}?`}
          description="What its steps have done stays done."
          submit="Cancel run"
          isDangerous
          action={cancel}
          values={values}
        />
      )}
    </>
  );
  return (
    <>
      <PageHeader
        title={`${run.workflow}, version ${run.number}`}
        description={RunStatus(run)}
        back={{ href: "/m/workflows/runs", label: "Runs" }}
        actions={actions}
      />
      {!run.endedAt && <AutoRefresh seconds={run.status === "running" ? 1 : 3} />}
      {run.lacking && (
        <Alert tone="info">You need the permission "{run.lacking}" to see this run's data.</Alert>
      )}
      {run.reason && <Alert tone={run.status === "failed" ? "danger" : "info"}>{run.reason}</Alert>}
      <ol aria-label="The path taken" className="max-w-4xl">
        <li>
          <Card title={`Started by ${run.startedBy}`} actions={<Time value={run.startedAt} />}>
            <Data label="Input" value={run.input} />
          </Card>
        </li>
        {run.steps.map((step) => (
          <li key={step.id} className="before:ml-8 before:block before:h-4 before:w-px before:bg-edge">
            <StepCard step={step} status={run.status} />
          </li>
        ))}
      </ol>
    </>
  );
}

function StepCard({
  step: { title, outcome, attempts, input, output, error },
  status,
}: {
  step: RunStep;
  status: Run["status"];
}): ReactNode {
  const tries = attempts > 1 ? `, ${attempts} tries` : "";
  const state =
    outcome === null ? (
      <Status tone={tones[status]}>{labels[status] + tries}</Status>
    ) : (
      <Status tone="success">{(outcome === "next" ? "Done" : `Went on as "${outcome}"`) + tries}</Status>
    );
  return (
    <Card title={title} actions={state} className="space-y-2">
      {error && <p className="text-danger wrap-anywhere">{error}</p>}
      <div className="grid grid-cols-1 gap-3 md:grid-cols-2">
        <Data label="Input" value={input} />
        <Data label="Output" value={output} />
      </div>
    </Card>
  );
}

function Data({ label, value }: { label: string; value: unknown }): ReactNode {
  return (
    value !== null && (
      <div>
        <h3 className="text-xs text-muted">{label}</h3>
        <pre className="mt-1 rounded bg-subtle p-2 text-xs whitespace-pre-wrap wrap-anywhere">
          {JSON.stringify(value, null, 2)}
        </pre>
      </div>
    )
  );
}
