import { randomUUID } from "node:crypto";
import { createToken } from "../features/auth";
import { roles, userRoles, users } from "../foundation/data/tables/identity";
import type { Portal } from "../host/portal/portal";
import { executionErrors } from "../kernel/execution/errors";
import { getTenant } from "../kernel/execution/find-tenant";
import type { Principal } from "../kernel/execution/principal";
import { runAction } from "../kernel/execution/run-action";
import type { ActionOptions } from "../sdk/action";
import { portalModuleId } from "../sdk/names";
import type { Caller, CallerOptions } from "./caller";

export async function createCaller(
  current: () => Portal,
  { tenant, permissions }: CallerOptions,
): Promise<Caller> {
  const { db } = current().host;
  const tenantId = tenant === undefined ? null : (await getTenant(db, tenant)).id;
  const id = randomUUID();
  const user = { id, name: "Test user", email: `${id}@example.com` };
  const granted = permissions?.map((each) => (typeof each === "string" ? each : each.id));
  const known = current().modules.current.components.flatMap(({ component }) => component.permissions ?? []);
  const unknown = granted?.find((name) => !known.some((each) => each.id === name));
  if (unknown) throw new Error(`No running module has the permission "${unknown}". Check its spelling.`);
  await db.insert(users).values({ ...user, tenantId });
  await db
    .insert(roles)
    .values({ id, tenantId, name: `Test ${id}`, isAdministrator: !granted, permissions: granted });
  await db.insert(userRoles).values({ userId: id, roleId: id });
  const { token } = await createToken(db, id, { name: "Test", expiresInDays: 1 });
  const authorization = `Bearer ${token}`;
  const principal = (): Promise<Principal> =>
    current().features.auth.authenticator.forApi(new Headers({ authorization }));
  const origin = () => ({ requestId: randomUUID(), address: "127.0.0.1" });
  return {
    user,
    token,
    run: async (block) =>
      current().executor.run({ principal: await principal(), moduleId: portalModuleId }, ({ context }) =>
        block(context),
      ),
    async api(path, { body, method = body === undefined ? "GET" : "POST", headers } = {}) {
      const request = new Request(`http://localhost${path}`, {
        method,
        body: JSON.stringify(body),
        headers: { authorization, "content-type": "application/json", ...headers },
      });
      const reply = await current().features.api.handler.handle(request, origin());
      return {
        status: reply.status,
        headers: new Headers(reply.headers),
        body: reply.body ? JSON.parse(reply.body) : undefined,
      };
    },
    async act(moduleId, name, input = {}) {
      const { generations, executor, config, log } = current();
      const asking = await principal();
      const find = (): ActionOptions => {
        const actions =
          generations.forTenant(asking.tenant).find(moduleId, asking.tenant?.disabledModules)?.actions ?? [];
        const found = [...actions].find(([key]) => key === name || key.endsWith(`#${name}`));
        if (!found)
          throw executionErrors.ActionNotFound(`No running module "${moduleId}" has the action "${name}".`);
        return found[1];
      };
      return runAction(
        { principal: asking, moduleId, origin: origin(), input, find, name },
        { executor, log, maxDepth: config.api.maxDepth },
      );
    },
  };
}
