import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type RouteProps, read, requireAccess, searchParamsOf } from "@/app/_bridge/request";
import type { UserView } from "@/lib/features/auth";
import { readListQuery } from "@/lib/sdk/list-query";
import { Checkbox, DataTable, ListToolbar, PageHeader, Pagination, Status, TextField, Time } from "@/lib/ui";
import { NewUserButton, UserMenu } from "./user-actions";

export const metadata: Metadata = { title: "Users" };

type Roles = readonly { id: string; name: string }[];

export default async function UsersPage(props: RouteProps): Promise<ReactNode> {
  const scope = await requireAccess("viewUsers");
  const params = await searchParamsOf(props);
  const query = readListQuery(params);
  const { items, total } = await read("listUsers", { ...query, status: params.status });
  const { isSetUp: canEmail } = await read("getEmailStatus", {});
  const roles = scope.can("manageUsers") ? await read("listRoles", {}) : undefined;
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
        {roles && <NewUserButton canEmail={canEmail} fields={<UserFields roles={roles} />} />}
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
            isSecondary: true,
            cell: ({ email }) => <span className="wrap-anywhere">{email}</span>,
          },
          {
            header: "Roles",
            isSecondary: true,
            cell: (user) => user.roles.map(({ name }) => name).join(", ") || "—",
          },
          {
            header: "Status",
            cell: statusOf,
          },
          {
            header: "Last sign-in",
            sort: "lastSignInAt",
            isSecondary: true,
            cell: ({ lastSignInAt }) => (lastSignInAt ? <Time value={lastSignInAt} /> : "Never"),
          },
        ]}
        actions={
          roles &&
          ((user) => (
            <UserMenu user={user} canEmail={canEmail} fields={<UserFields user={user} roles={roles} />} />
          ))
        }
      />
      <Pagination total={total} limit={query.limit} offset={query.offset} />
    </>
  );
}

function statusOf({ isEnabled, isInvited }: UserView): ReactNode {
  if (!isEnabled) return <Status tone="neutral">Disabled</Status>;
  return isInvited ? <Status tone="info">Invited</Status> : <Status tone="success">Enabled</Status>;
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
        hint={
          user
            ? "Leave it empty to keep the present one."
            : "Leave it empty to invite them to choose their own."
        }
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
