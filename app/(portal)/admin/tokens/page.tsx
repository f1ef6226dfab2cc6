import type { Metadata } from "next";
import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { type RouteProps, read, requireAccess, searchParamsOf } from "@/app/_bridge/request";
import { readListQuery } from "@/lib/sdk/list-query";
import { DataTable, ListToolbar, PageHeader, Pagination, RowMenu, Status, Time } from "@/lib/ui";
import { PermissionPicker } from "../roles/permission-picker";
import { NewTokenButton } from "./new-token-button";

export const metadata: Metadata = { title: "API tokens" };

export default async function TokensPage(props: RouteProps): Promise<ReactNode> {
  const scope = await requireAccess("manageTokens");
  const query = readListQuery(await searchParamsOf(props));
  const [{ items, total }, groups] = await Promise.all([
    read("listTokens", query),
    read("listPermissions", {}),
  ]);
  const held = groups.map((group) => ({
    ...group,
    permissions: group.permissions.filter(({ id, title }) => scope.can({ id, title })),
  }));
  return (
    <>
      <PageHeader
        title="API tokens"
        description="A token acts for its owner, on this side only, and never with more than their permissions."
      />
      <ListToolbar search="Search tokens">
        {!scope.principal.isImpersonating && (
          <NewTokenButton
            picker={<PermissionPicker groups={held.filter(({ permissions }) => permissions.length > 0)} />}
          />
        )}
      </ListToolbar>
      <DataTable
        label="API tokens"
        rows={items}
        empty={
          query.search
            ? undefined
            : "No tokens yet. Create one to call the API from a script or another service."
        }
        columns={[
          {
            header: "Name",
            sort: "name",
            cell: ({ name }) => <span className="font-medium wrap-anywhere">{name}</span>,
          },
          { header: "Owner", isSecondary: true, cell: ({ owner }) => owner },
          {
            header: "Permissions",
            isSecondary: true,
            cell: ({ permissions }) => (permissions ? `${permissions.length} chosen` : "All of the owner's"),
          },
          {
            header: "Expires",
            isSecondary: true,
            sort: "expiresAt",
            cell: ({ expiresAt }) =>
              expiresAt < new Date() ? <Status tone="warning">Expired</Status> : <Time value={expiresAt} />,
          },
        ]}
        actions={({ id, name }) => (
          <RowMenu
            label={`Actions for ${name}`}
            items={[
              {
                label: "Revoke",
                dialog: {
                  title: `Revoke ${name}?`,
                  description: "Whatever uses it is refused from its next request.",
                  submit: "Revoke token",
                  success: "Token revoked.",
                  isDangerous: true,
                  action: portalAction("revokeToken"),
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
