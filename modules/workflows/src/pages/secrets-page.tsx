import type { PageProps } from "portico-portal/sdk";
import { DataTable, DialogButton, EmptyState, PageHeader, RowMenu, TextField, Time } from "portico-portal/ui";
import type { ReactNode } from "react";
import { deleteSecret, saveSecret } from "../actions";
import { workflowSecrets } from "../engine/step-secrets";

export async function SecretsPage({ context }: PageProps): Promise<ReactNode> {
  const secrets = await context.services.get(workflowSecrets).list();
  const valueField = (
    <TextField
      name="secret"
      label="Value"
      type="password"
      autoComplete="new-password"
      hint="It is never shown again."
    />
  );
  const add = (
    <DialogButton
      label="New secret"
      variant="primary"
      title="New secret"
      submit="Save secret"
      success="Secret saved."
      action={saveSecret}
      fields={
        <>
          <TextField
            name="name"
            label="Name"
            placeholder="API_KEY"
            hint="One that has this name is replaced."
            spellCheck={false}
          />
          {valueField}
        </>
      }
    />
  );
  return (
    <>
      <PageHeader
        title="Secrets"
        description="Keys that HTTP steps send, and that no workflow, run or export shows."
        actions={secrets.length > 0 && add}
      />
      {secrets.length === 0 ? (
        <EmptyState
          title="No secrets yet"
          description="Add one, and write secrets.API_KEY in a step's headers or body, or {{ secrets.API_KEY }} in its URL."
        >
          {add}
        </EmptyState>
      ) : (
        <DataTable
          label="Secrets"
          rows={secrets}
          keyOf={({ name }) => name}
          columns={[
            {
              header: "Use it as",
              cell: ({ name }) => <code className="wrap-anywhere">secrets.{name}</code>,
            },
            { header: "Last set", isSecondary: true, cell: ({ updatedAt }) => <Time value={updatedAt} /> },
          ]}
          actions={({ name }) => (
            <RowMenu
              label={`Actions for ${name}`}
              items={[
                {
                  label: "Replace",
                  dialog: {
                    title: `Replace ${name}`,
                    submit: "Save secret",
                    success: "Secret saved.",
                    action: saveSecret,
                    values: { name },
                    fields: valueField,
                  },
                },
                {
                  label: "Delete",
                  dialog: {
                    title: `Delete ${name}?`,
                    description: "Steps that use it fail from then on.",
                    submit: "Delete secret",
                    success: "Secret deleted.",
                    isDangerous: true,
                    action: deleteSecret,
                    values: { name },
                  },
                },
              ]}
            />
          )}
        />
      )}
    </>
  );
}
