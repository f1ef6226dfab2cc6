import type { Metadata } from "next";
import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { read, requireAccess } from "@/app/_bridge/request";
import { DataTable, DialogButton, PageHeader, RowMenu, TextField, Time } from "@/lib/ui";

export const metadata: Metadata = { title: "Trusted publishers" };

export default async function PublishersPage(): Promise<ReactNode> {
  await requireAccess("manageModules");
  const add = (
    <DialogButton
      label="Trust a publisher"
      variant="primary"
      title="Trust a publisher"
      description="Get the key from the publisher, by another way than their package."
      submit="Trust"
      success="Publisher trusted."
      action={portalAction("trustPublisher")}
      fields={
        <>
          <TextField name="name" label="Name" />
          <TextField name="key" label="Public key" placeholder="ed25519:…" className="font-mono text-xs" />
        </>
      }
    />
  );
  return (
    <>
      <PageHeader
        title="Trusted publishers"
        description="Packages signed with these keys install without further consent."
        back={{ href: "/admin/modules", label: "Modules" }}
        actions={add}
      />
      <DataTable
        label="Trusted publishers"
        rows={await read("listPublishers", {})}
        keyOf={({ key }) => key}
        empty="No publisher is trusted yet."
        columns={[
          { header: "Name", cell: ({ name }) => <span className="font-medium">{name}</span> },
          { header: "Public key", cell: ({ key }) => <code className="text-xs wrap-anywhere">{key}</code> },
          { header: "Since", isSecondary: true, cell: ({ createdAt }) => <Time value={createdAt} /> },
        ]}
        actions={({ name, key }) => (
          <RowMenu
            label={`Actions for ${name}`}
            items={[
              {
                label: "Stop trusting",
                dialog: {
                  title: `Stop trusting ${name}?`,
                  description: "Their installed modules go on running. New versions will need consent.",
                  submit: "Stop trusting",
                  isDangerous: true,
                  action: portalAction("distrustPublisher"),
                  values: { key },
                },
              },
            ]}
          />
        )}
      />
    </>
  );
}
