import type { Metadata } from "next";
import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { type RouteProps, read, requireAccess, searchParamsOf } from "@/app/_bridge/request";
import { RowStatus, readStatus, StatusCounts, statusFilter } from "@/app/_shell/status-list";
import type { DeliveryView } from "@/lib/features/events";
import { readListQuery } from "@/lib/sdk/list-query";
import {
  ActionButton,
  Alert,
  AutoRefresh,
  DataTable,
  ListToolbar,
  PageHeader,
  Pagination,
  RowMenu,
  Time,
} from "@/lib/ui";

export const metadata: Metadata = { title: "Events" };

const backlog = {
  queued: { label: "Queued", tone: "busy" },
  retrying: { label: "Retrying", tone: "warning" },
  waiting: { label: "Waiting", tone: "warning" },
  parked: { label: "Parked", tone: "danger" },
} as const;
const states = { ...backlog, scheduled: { label: "Scheduled", tone: "neutral" } } as const;

export default async function EventsPage(props: RouteProps): Promise<ReactNode> {
  await requireAccess("manageEvents");
  const params = await searchParamsOf(props);
  const query = readListQuery(params);
  const state = readStatus(states, params.state);
  const { items, total, counts, transport } = await read("listDeliveries", { ...query, state });
  return (
    <>
      <PageHeader
        title="Events"
        description={`Events and jobs that have not succeeded yet. Transport: ${transport.name}.`}
      />
      <AutoRefresh seconds={2} />
      {transport.problem && <Alert tone="warning">{transport.problem}</Alert>}
      <StatusCounts statuses={backlog} counts={counts} />
      <ListToolbar search="Search events and tenants" filters={[statusFilter("state", "State", states)]}>
        {counts.parked > 0 && (
          <ActionButton action={portalAction("replayDeliveries")} success="They are queued again.">
            Replay all parked
          </ActionButton>
        )}
      </ListToolbar>
      <DataTable
        label="Events and jobs"
        rows={items}
        empty={query.search || state ? undefined : "Everything has been delivered."}
        columns={[
          {
            header: "Event or job",
            sort: "name",
            cell: ({ name, kind, moduleId, handlerId }) => (
              <div className="wrap-anywhere">
                <span className="font-medium">{name}</span>
                <p className="text-xs text-muted">
                  {kind === "job" ? "Job" : `To ${moduleId}, ${handlerId}`}
                </p>
              </div>
            ),
          },
          { header: "Tenant", sort: "tenant", isSecondary: true, cell: ({ tenant }) => tenant },
          { header: "State", cell: (delivery) => <State delivery={delivery} /> },
          {
            header: "Since",
            sort: "createdAt",
            isSecondary: true,
            cell: ({ createdAt }) => <Time value={createdAt} />,
          },
        ]}
        actions={({ id, name, moduleId, state: own }) => (
          <RowMenu
            label={`Actions for ${name}`}
            items={[
              // No replay for a scheduled job: it would run before its intended time.
              own !== "scheduled" && {
                label: "Replay now",
                action: portalAction("replayDeliveries"),
                values: { id },
                success: "It is queued again.",
              },
              {
                label: "Discard",
                dialog: {
                  title: `Discard ${name}?`,
                  description: `The module "${moduleId}" will never act on it. This cannot be undone.`,
                  submit: "Discard",
                  success: "Discarded.",
                  isDangerous: true,
                  action: portalAction("discardDelivery"),
                  values: { id },
                },
              },
            ]}
          />
        )}
      />
      <Pagination total={total} limit={query.limit} offset={query.offset} />
    </>
  );
}

function State({ delivery: { state, attempts, error, runAt } }: { delivery: DeliveryView }): ReactNode {
  return (
    <RowStatus status={states[state]} error={error}>
      {attempts > 0 && `after ${attempts} ${attempts === 1 ? "try" : "tries"}`}
      {state === "scheduled" && <Time value={runAt} />}
    </RowStatus>
  );
}
