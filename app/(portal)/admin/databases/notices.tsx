import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { RowStatus } from "@/app/_shell/status-list";
import type { DatabaseNotices } from "@/lib/features/databases";
import { ActionButton, Alert, DataTable, RowMenu, Time } from "@/lib/ui";

type Leftover = DatabaseNotices["leftovers"][number];

export function Repairs({ repairs }: Pick<DatabaseNotices, "repairs">): ReactNode {
  return repairs.map(({ id, module, database, tables, createdAt }) => (
    <Alert
      key={id}
      tone="warning"
      title={`Tenant isolation was off in ${module}, and has been restored`}
      action={
        <ActionButton action={portalAction("dismissIsolationRepair")} values={{ id }}>
          Dismiss
        </ActionButton>
      }
    >
      Until <Time value={createdAt} />, tenants that share <code className="text-xs">{database}</code> could
      read and change each other's rows in {tables.map((table) => `“${table}”`).join(", ")}. Check whether you
      have to tell them. The audit trail keeps this entry.
    </Alert>
  ));
}

const failed = { label: "Failed", tone: "danger" } as const;
const deleting = { label: "Deleting", tone: "busy" } as const;

const subjectOf = ({ tenantName, module }: Leftover): string =>
  tenantName === null ? `All data of ${module}` : `${module} rows of ${tenantName}`;

export function Leftovers({ leftovers }: Pick<DatabaseNotices, "leftovers">): ReactNode {
  if (leftovers.length === 0) return null;
  return (
    <section className="space-y-2">
      <div>
        <h2 className="font-semibold">Not deleted yet</h2>
        <p className="text-muted">
          What deleted tenants and purged modules have left. It is tried again every hour.
        </p>
      </div>
      <DataTable
        label="Not deleted yet"
        rows={leftovers}
        keyOf={({ id }) => id}
        columns={[
          { header: "Data", cell: (row) => <span className="font-medium">{subjectOf(row)}</span> },
          {
            header: "Database",
            isSecondary: true,
            cell: ({ database }) => <code className="text-xs wrap-anywhere">{database}</code>,
          },
          {
            header: "Status",
            cell: ({ error }) => <RowStatus status={error ? failed : deleting} error={error} />,
          },
        ]}
        actions={(row) => row.error && <LeftoverActions leftover={row} />}
      />
    </section>
  );
}

function LeftoverActions({ leftover }: { leftover: Leftover }): ReactNode {
  const values = { id: leftover.id };
  return (
    <RowMenu
      label={`Actions for ${subjectOf(leftover)} in ${leftover.database}`}
      items={[
        { label: "Retry", action: portalAction("retryLeftover"), values },
        {
          label: "Give up",
          dialog: {
            title: "Leave this data where it is?",
            description: `${subjectOf(leftover)} will stay in ${leftover.database}, and the portal stops trying to delete it. Do this for a database that is gone for good.`,
            submit: "Give up",
            isDangerous: true,
            action: portalAction("abandonLeftover"),
            values,
          },
        },
      ]}
    />
  );
}
