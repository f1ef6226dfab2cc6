import type { Metadata } from "next";
import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { type RouteProps, read, requireAccess, searchParamsOf } from "@/app/_bridge/request";
import type { RoleView } from "@/lib/features/auth";
import { readListQuery } from "@/lib/sdk/list-query";
import { DataTable, DialogButton, ListToolbar, PageHeader, Pagination, RowMenu, TextField } from "@/lib/ui";
import { PermissionPicker } from "./permission-picker";

export const metadata: Metadata = { title: "Roles" };

export default async function RolesPage(props: RouteProps): Promise<ReactNode> {
  await requireAccess("manageRoles");
  const { search, sort, limit, offset } = readListQuery(await searchParamsOf(props));
  const [all, groups] = await Promise.all([read("listRoles", { sort }), read("listPermissions", {})]);
  const roles = all.filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()));
  const fieldsOf = (role?: RoleView): ReactNode => (
    <>
      <TextField name="name" label="Name" defaultValue={role?.name} />
      <PermissionPicker groups={groups} granted={role?.permissions} />
    </>
  );
  return (
    <>
      <PageHeader
        title="Roles"
        description="A role is a set of permissions. A change applies from each user's next request."
      />
      <ListToolbar search="Search roles">
        <DialogButton
          label="New role"
          variant="primary"
          title="New role"
          submit="Create role"
          success="Role created."
          isWide
          action={portalAction("createRole")}
          fields={fieldsOf()}
        />
      </ListToolbar>
      <DataTable
        label="Roles"
        rows={roles.slice(offset, offset + limit)}
        columns={[
          {
            header: "Name",
            sort: "name",
            cell: ({ name }) => <span className="font-medium wrap-anywhere">{name}</span>,
          },
          {
            header: "Permissions",
            cell: ({ isAdministrator, permissions }) =>
              isAdministrator ? "All, always" : permissions.length,
          },
          { header: "Users", sort: "userCount", align: "right", cell: ({ userCount }) => userCount },
        ]}
        actions={(role) =>
          !role.isAdministrator && (
            <RowMenu
              label={`Actions for ${role.name}`}
              items={[
                {
                  label: "Edit",
                  dialog: {
                    title: `Edit ${role.name}`,
                    submit: "Save",
                    success: "Role saved.",
                    isWide: true,
                    action: portalAction("updateRole"),
                    values: { id: role.id, version: role.version },
                    fields: fieldsOf(role),
                  },
                },
                {
                  label: "Delete",
                  dialog: {
                    title: `Delete ${role.name}?`,
                    description: `Its users (${role.userCount}) lose its permissions at once.`,
                    submit: "Delete role",
                    success: "Role deleted.",
                    isDangerous: true,
                    action: portalAction("deleteRole"),
                    values: { id: role.id },
                  },
                },
              ]}
            />
          )
        }
      />
      <Pagination total={roles.length} limit={limit} offset={offset} />
    </>
  );
}
