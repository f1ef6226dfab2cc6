import type { Metadata } from "next";
import type { ReactNode } from "react";
import { read, requireAccess } from "@/app/_bridge/request";
import { DataTable, PageHeader, TextLink } from "@/lib/ui";

export const metadata: Metadata = { title: "Module settings" };

export default async function SettingsListPage(): Promise<ReactNode> {
  const { tenant } = (await requireAccess("manageSettings")).principal;
  return (
    <>
      <PageHeader
        title="Module settings"
        description={
          tenant
            ? "What you leave empty follows the host's default."
            : "These are also every tenant's defaults."
        }
      />
      <DataTable
        label="Module settings"
        rows={await read("listSettings", {})}
        empty="No running module has settings."
        columns={[
          {
            header: "Settings",
            cell: ({ id, title }) => <TextLink href={`/admin/settings/${id}`}>{title}</TextLink>,
          },
          { header: "Module", cell: ({ module }) => module },
          { header: "About", isSecondary: true, cell: ({ description }) => description },
        ]}
      />
    </>
  );
}
