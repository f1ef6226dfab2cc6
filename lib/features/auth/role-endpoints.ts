import { and, desc, eq, getTableColumns, sql } from "drizzle-orm";
import { z } from "zod";
import type { HostDb } from "../../foundation/data/host-database";
import { ofSide } from "../../foundation/data/of-side";
import { refuseTaken } from "../../foundation/data/refuse-taken";
import { roles, userRoles } from "../../foundation/data/tables/identity";
import { authorise } from "../../kernel/execution/principal";
import { workOf } from "../../kernel/execution/work";
import { defineEndpoint } from "../../sdk/api";
import { commonErrors } from "../../sdk/common-errors";
import type { Context } from "../../sdk/context";
import type { Database } from "../../sdk/database";
import { sortBy } from "../../sdk/list-query";
import { PorticoError } from "../../sdk/portico-error";
import { createRepository } from "../../sdk/repository";
import { authErrors } from "./errors";
import { refuseEscalation } from "./grants";
import { listPermissions, manageRoles, manageUsers } from "./permissions";

const roleSchema = z.object({
  id: z.uuid(),
  name: z.string(),
  isAdministrator: z.boolean(),
  permissions: z.array(z.string()),
  version: z.int(),
});

export type RoleView = z.output<typeof roleSchema>;

const roleInput = z.object({
  name: z.string().trim().min(1).max(80),
  permissions: z.array(z.string()).max(5000),
});

/** The ids, once they are known to exist on this side and to be the caller's to give. */
export function checkGrantable(permissions: readonly string[], context: Context): string[] {
  const { principal } = workOf(context);
  const known = knownPermissions(context);
  const unknown = permissions.find((id) => !known.has(id));
  if (unknown) throw PorticoError.field("permissions", `There is no permission "${unknown}" on this side.`);
  refuseEscalation(principal, [{ isAdministrator: false, permissions: [...permissions] }]);
  return [...new Set(permissions)];
}

function knownPermissions(context: Context): Set<string> {
  const { generation, principal } = workOf(context);
  return new Set(
    listPermissions(generation, principal).flatMap((group) => group.permissions.map(({ id }) => id)),
  );
}

const refuseTakenName = refuseTaken("name", "Another role has this name.");

export function roleEndpoints(db: HostDb) {
  const repository = createRepository(db as Database, roles);
  const ofCaller = ({ tenant }: Context) => ofSide(roles.tenantId, tenant?.id ?? null);

  async function getEditable(id: string, context: Context): Promise<RoleView> {
    const [role] = await db
      .select()
      .from(roles)
      .where(and(ofCaller(context), eq(roles.id, id)));
    if (!role) throw commonErrors.NotFound("This role does not exist. It may have been deleted.");
    if (role.isAdministrator) throw authErrors.BuiltInRole();
    refuseEscalation(workOf(context).principal, [role]);
    return role;
  }

  return {
    listPermissions: defineEndpoint({
      method: "GET",
      path: "/permissions",
      summary: "List the permissions of this side, by module",
      permission: "signed-in",
      input: z.object({}),
      output: z.array(
        z.object({
          module: z.string(),
          permissions: z.array(z.object({ id: z.string(), title: z.string(), needs: z.array(z.string()) })),
        }),
      ),
      run: async (_, context) =>
        listPermissions(workOf(context).generation, workOf(context).principal).map(
          ({ module, permissions }) => ({
            module,
            permissions: permissions.map(({ needs = [], ...rest }) => ({
              ...rest,
              needs: needs.map(({ id }) => id),
            })),
          }),
        ),
    }),
    listRoles: defineEndpoint({
      method: "GET",
      path: "/roles",
      summary: "List roles. Needs the permission to manage roles or users",
      permission: "signed-in",
      input: z.object({ sort: z.string().optional() }),
      output: z.array(roleSchema.extend({ userCount: z.int() })),
      async run({ sort }, context) {
        if (!context.can(manageUsers)) authorise(workOf(context).principal, manageRoles);
        const userCount = sql<number>`(select count(*)::int from ${userRoles} ur where ur."roleId" = ${roles}.id)`;
        const columns = { ...getTableColumns(roles), userCount };
        return db
          .select(columns)
          .from(roles)
          .where(ofCaller(context))
          .orderBy(sortBy(sort, { name: roles.name, userCount }) ?? desc(roles.isAdministrator), roles.name);
      },
    }),
    createRole: defineEndpoint({
      method: "POST",
      path: "/roles",
      summary: "Create a role",
      permission: manageRoles,
      input: roleInput,
      output: roleSchema,
      status: 201,
      run: ({ name, permissions }, context) =>
        repository
          .insert({ tenantId: context.tenant?.id, name, permissions: checkGrantable(permissions, context) })
          .catch(refuseTakenName),
    }),
    updateRole: defineEndpoint({
      method: "PUT",
      path: "/roles/[id]",
      summary: "Rename a role and set its permissions",
      permission: manageRoles,
      input: roleInput.extend({ id: z.uuid(), version: z.int32().optional() }),
      output: roleSchema,
      async run({ id, name, permissions, version }, context) {
        const known = knownPermissions(context);
        // Keep the permissions of disabled modules: the form cannot show them, so saving it would drop them.
        const kept = (await getEditable(id, context)).permissions.filter((each) => !known.has(each));
        const chosen = checkGrantable(
          permissions.filter((each) => !kept.includes(each)),
          context,
        );
        return repository
          .update(id, { name, permissions: [...kept, ...chosen] }, version)
          .catch(refuseTakenName);
      },
    }),
    deleteRole: defineEndpoint({
      method: "DELETE",
      path: "/roles/[id]",
      summary: "Delete a role",
      permission: manageRoles,
      input: z.object({ id: z.uuid() }),
      output: z.void(),
      status: 204,
      run: async ({ id }, context) => void (await repository.delete((await getEditable(id, context)).id)),
    }),
  };
}
