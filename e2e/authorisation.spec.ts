import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { apiOf } from "../lib/features/api/api-routes";
import { portalRoot } from "../lib/foundation/base/portal-package";
import { Harness } from "../lib/testing/harness";
import { expect, query, test } from "./support/fixtures";
import { adminPassword } from "./support/portal-process";

// Everything else has to refuse. Adding to these lists is a decision about security.
const forAnyone = [
  "/login",
  "/login/forgot",
  "/login/password",
  "requestPasswordReset",
  "checkLink",
  "choosePassword",
];
const forAnyUser = [
  ...forAnyone,
  "/",
  "/admin/account",
  "/swagger",
  "listPermissions",
  "listSettings",
  "getEmailStatus",
  "endVisit",
];

const marker = "ACME-ONLY";
const adminOf = { email: "admin@example.com", password: adminPassword };

/** Each page, action and endpoint that a portal with every bundled module has. */
async function takeStock() {
  const harness = await Harness.start();
  for (const id of ["reports", "workflows"]) await harness.install(id);
  const modules = [...harness.portal.modules.current.modules.values()];
  await harness.stop();
  const routeFiles = readdirSync(join(portalRoot, "app"), { recursive: true }).filter(
    (name: string) => /(page\.tsx|route\.ts)$/.test(name) && !/@|\[\.\.\./.test(name),
  );
  const endpoints = modules.flatMap((module) =>
    apiOf(module).routes.map((route) => ({ moduleId: module.id, ...route })),
  );
  return {
    endpoints,
    pages: [
      ...routeFiles.map(
        (name: string) => `/${name.replace("(portal)/", "").replace(/\/?(page\.tsx|route\.ts)$/, "")}`,
      ),
      ...modules.flatMap(({ id, components }) =>
        components.flatMap(({ pages = {} }) =>
          Object.keys(pages).map((path) => `/m/${id}${path.replace(/\/$/, "")}`),
        ),
      ),
    ],
    actions: [
      ...endpoints
        .filter(({ moduleId }) => moduleId === "portico")
        .map(({ moduleId, name, endpoint }) => ({ moduleId, name, permission: endpoint.permission })),
      ...modules.flatMap(({ id, actions }) =>
        [...actions].map(([name, { permission }]) => ({ moduleId: id, name, permission })),
      ),
    ],
  };
}

test("no page, action or endpoint answers a stranger, a user without its permission, or another tenant", async ({
  portal,
  playwright,
}) => {
  test.setTimeout(400_000);
  const { pages, actions, endpoints } = await takeStock();
  expect([pages.length > 30, actions.length > 60, endpoints.length > 70]).toEqual([true, true, true]);
  await portal.save("portico.config.json", JSON.stringify({ api: { anonymousRequestsPerMinute: 100_000 } }));
  await portal.restart();
  for (const id of ["reports", "workflows"]) await portal.cli("module", "install", id);
  const host = await portal.client();
  const [acmeId] = await Promise.all(
    [marker, "Rival"].map(
      async (name) => (await host("/api/portico/tenants", { name, adminPassword })).body.id,
    ),
  );
  await host("/api/portico/users", {
    name: "Weak",
    email: "weak@example.com",
    password: adminPassword,
    roleIds: [],
  });

  // One of each thing that a tenant can own, all bearing the marker.
  const acme = await portal.client(marker);
  const make = async (path: string, body: object) => (await acme(`/api${path}`, body)).body.id;
  const productId = await make("/catalog/products", { name: marker, stockCount: 5 });
  const definition = {
    trigger: { type: "manual" },
    start: "a",
    steps: [{ id: "a", type: "approval", settings: { question: marker } }],
  };
  const workflowId = await make("/workflows/workflows", { name: marker, definition });
  await acme(`/api/workflows/workflows/${workflowId}/publish`, {});
  const runId = await make(`/workflows/workflows/${workflowId}/runs`, {});
  await expect.poll(async () => (await acme("/api/workflows/approvals")).body.total).toBe(1);
  const firstOf = async (path: string) => (await acme(`/api${path}`)).body.items[0].id;
  const ids = {
    products: productId,
    orders: await make("/ordering/orders", { customerName: marker, productId }),
    workflows: workflowId,
    design: workflowId,
    runs: runId,
    approvals: await firstOf("/workflows/approvals"),
    users: await make("/portico/users", { name: marker, email: "own@example.com", roleIds: [] }),
    roles: await make("/portico/roles", { name: marker, permissions: [] }),
    tokens: await firstOf("/portico/tokens"),
    audit: await firstOf("/portico/audit"),
    tenants: acmeId,
    modules: "catalog",
    settings: "workflows.settings",
  };
  const tables = [
    "mod_catalog.products",
    "mod_ordering.orders",
    "mod_workflows.workflows",
    "mod_workflows.runs",
    "mod_workflows.approvals",
  ];
  const theirs = [
    ...tables.map((table) => `select t::text from ${table} t where tenant_id = '${acmeId}'`),
    ...['"Sys_Users"', '"Sys_Roles"'].map(
      (table) => `select t::text from ${table} t where "tenantId" = '${acmeId}'`,
    ),
    `select t::text from "Sys_Tenants" t where id = '${acmeId}'`,
  ].join(" union all ");
  await expect.poll(async () => (await acme(`/api/catalog/products/${productId}`)).body.stockCount).toBe(4);
  const before = await query(portal.env.DATABASE_URL, theirs);

  const fill = (path: string) =>
    path
      .replace(/([\w-]+)\/\[\w+\]/g, (_, kind) => `${kind}/${ids[kind] ?? acmeId}`)
      .replace(/\[\w+\]/g, workflowId);
  const input = {
    ...ids,
    name: "Taken",
    customerName: "Taken",
    definition,
    roleIds: [],
    permissions: [],
    isApproved: true,
    isPaused: true,
    isEnabled: false,
    publish: false,
    version: 1,
    state: "Cancelled",
    productId,
    currentPassword: "a guess",
    newPassword: "a new password",
  };
  const { node: manifest } = JSON.parse(
    readFileSync(join(portalRoot, ".next/server/server-reference-manifest.json"), "utf8"),
  );
  const dispatcher = Object.keys(manifest).find((id) => manifest[id].exportedName === "dispatch");

  const wrong: string[] = [];
  for (const [who, credentials, allowed] of [
    ["a stranger", undefined, forAnyone],
    ["a user with no role", { ...adminOf, email: "weak@example.com" }, forAnyUser],
    ["another tenant", { ...adminOf, tenant: "Rival" }, undefined],
  ] as const) {
    const request = await playwright.request.newContext({ baseURL: portal.url });
    const { csrfToken } = await (await request.get("/api/auth/csrf")).json();
    if (credentials)
      await request.post("/api/auth/callback/credentials", {
        form: { csrfToken, ...credentials },
        maxRedirects: 0,
      });
    expect((await request.get("/admin/account", { maxRedirects: 0 })).status()).toBe(credentials ? 200 : 307);
    function judge(name: string, isAnswered: boolean, text: string, isHostOnly: boolean) {
      if (text.includes(marker) || (isAnswered && (allowed ? !allowed.includes(name) : isHostOnly)))
        wrong.push(`${name} answered ${who}`);
      if (/InternalError/.test(text)) wrong.push(`${name} crashed for ${who}`);
    }
    for (const path of pages) {
      const response = await request.get(fill(path), { maxRedirects: 0 });
      judge(
        path,
        ![307, 401, 403, 404].includes(response.status()),
        await response.text(),
        /^\/admin\/(modules|tenants|databases|events|publishers)/.test(path),
      );
    }
    for (const { moduleId, name, endpoint, version } of endpoints) {
      const { method, path, permission } = endpoint;
      const data = method === "GET" || method === "DELETE" ? undefined : input;
      const response = await request.fetch(`/api/${moduleId}${fill(path)}?api-version=${version.text}`, {
        method,
        data,
      });
      const text = await response.text();
      // Changing a password is for any user, and refuses this guess.
      judge(
        name,
        ![401, 403].includes(response.status()) && name !== "changePassword",
        text,
        permission.side === "host",
      );
    }
    for (const { moduleId, name, permission } of actions) {
      for (const id of allowed ? [ids.settings] : Object.values(ids).slice(0, 9)) {
        if (!allowed && moduleId === "portico" && id !== productId) continue;
        const response = await request.post("/admin/account", {
          headers: { "next-action": dispatcher, origin: portal.url },
          data: JSON.stringify([moduleId, name, { ...input, id }]),
        });
        const text = await response.text();
        expect(text + response.headers()["x-action-redirect"], name).toMatch(/"ok":|^\/m\/|\/m\/workflows/);
        const isBlindlyRefused =
          /"code":"(Unauthenticated|Forbidden)"/.test(text) ||
          (["changePassword", "callWebhook"].includes(name) && text.includes('"ok":false'));
        judge(name, !isBlindlyRefused, text, permission.side === "host");
      }
    }
    await request.dispose();
  }
  expect(wrong).toEqual([]);
  expect(await query(portal.env.DATABASE_URL, theirs)).toEqual(before);
});
