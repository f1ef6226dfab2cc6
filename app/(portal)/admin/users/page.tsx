import type { Metadata } from "next";
import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { type RouteProps, read, requireAccess, searchParamsOf } from "@/app/_bridge/visit";
import { manageUsers, viewUsers } from "@/lib/auth/permissions";
import type { UserView } from "@/lib/auth/user-endpoints";
import { readListQuery } from "@/lib/sdk/list-query";
import {
  Checkbox,
  DataTable,
  DialogButton,
  ListToolbar,
  PageHeader,
  Pagination,
  RowMenu,
  Status,
  TextField,
  Time,
} from "@/lib/ui";

export const metadata: Metadata = { title: "Users" };

type Roles = readonly { id: string; name: string }[];

export default async function UsersPage(props: RouteProps): Promise<ReactNode> {
  const visit = await requireAccess(viewUsers);
  const params = await searchParamsOf(props);
  const query = readListQuery(params);
  const { items, total } = await read("listUsers", { ...query, status: params.status });
  const roles = visit.can(manageUsers) ? await read("listRoles", {}) : undefined;
  return (
    <>
      <PageHeader title="Users" description="The people who can sign in on this side." />
      <ListToolbar
        search="Search users"
        filters={[
          {
            name: "status",
            label: "Status",
            options: { "": "All users", enabled: "Enabled", disabled: "Disabled" },
          },
        ]}
      >
        {roles && (
          <DialogButton
            label="New user"
            variant="primary"
            title="New user"
            submit="Create user"
            success="User created."
            action={portalAction("createUser")}
            fields={<UserFields roles={roles} />}
          />
        )}
      </ListToolbar>
      <DataTable
        label="Users"
        rows={items}
        columns={[
          {
            header: "Name",
            sort: "name",
            cell: ({ name }) => <span className="font-medium wrap-anywhere">{name}</span>,
          },
          {
            header: "Email",
            sort: "email",
            cell: ({ email }) => <span className="wrap-anywhere">{email}</span>,
          },
          {
            header: "Roles",
            isSecondary: true,
            cell: (user) => user.roles.map(({ name }) => name).join(", ") || "—",
          },
          {
            header: "Status",
            cell: ({ isEnabled }) => (
              <Status tone={isEnabled ? "success" : "neutral"}>{isEnabled ? "Enabled" : "Disabled"}</Status>
            ),
          },
          {
            header: "Last sign-in",
            sort: "lastSignInAt",
            isSecondary: true,
            cell: ({ lastSignInAt }) => (lastSignInAt ? <Time value={lastSignInAt} /> : "Never"),
          },
        ]}
        actions={roles && ((user) => <UserMenu user={user} roles={roles} />)}
      />
      <Pagination total={total} limit={query.limit} offset={query.offset} />
    </>
  );
}

function UserFields({ user, roles }: { user?: UserView; roles: Roles }): ReactNode {
  return (
    <>
      <TextField name="name" label="Name" defaultValue={user?.name} />
      <TextField name="email" label="Email" type="email" defaultValue={user?.email} />
      <TextField
        name="password"
        label={user ? "New password" : "Password"}
        type="password"
        autoComplete="new-password"
        hint={user ? "Leave it empty to keep the present one." : "At least 8 characters."}
      />
      <fieldset className="space-y-1.5">
        <legend className="font-medium">Roles</legend>
        {/* So that unticking every role is sent as a change. */}
        <input type="hidden" name="roleIds" value="" />
        {roles.map(({ id, name }) => (
          <Checkbox
            key={id}
            name="roleIds"
            value={id}
            label={name}
            defaultChecked={user?.roles.some((role) => role.id === id)}
          />
        ))}
      </fieldset>
    </>
  );
}

function UserMenu({ user, roles }: { user: UserView; roles: Roles }): ReactNode {
  const { id, name, isEnabled } = user;
  const action = portalAction("updateUser");
  return (
    <RowMenu
      label={`Actions for ${name}`}
      items={[
        {
          label: "Edit",
          dialog: {
            title: `Edit ${name}`,
            submit: "Save",
            success: "User saved.",
            action,
            values: { id },
            fields: <UserFields user={user} roles={roles} />,
          },
        },
        {
          label: isEnabled ? "Disable" : "Enable",
          action,
          values: { id, isEnabled: !isEnabled },
          success: `${name} is ${isEnabled ? "disabled and signed out" : "enabled"}.`,
        },
        {
          label: "Delete",
          dialog: {
            title: `Delete ${name}?`,
            description:
              "Their account and API tokens are removed for good. To keep them, disable the user instead.",
            submit: "Delete user",
            success: "User deleted.",
            isDangerous: true,
            confirmation: name,
            action: portalAction("deleteUser"),
            values: { id },
          },
        },
      ]}
    />
  );
}
