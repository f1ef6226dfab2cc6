import { readFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { Validator } from "@seriousme/openapi-schema-validator";
import { transform } from "esbuild";
import ts from "typescript";
import { expect, query, test } from "./support/fixtures";
import * as ui from "./support/ui";
import { versionedModule } from "./support/versioned-module";

test("versions behave as in ASP.NET API Versioning", async ({ portal }) => {
  await portal.install(await versionedModule());
  const api = await portal.client();
  const ask = (path: string, header?: string) =>
    api(`/api/things${path}`, undefined, "GET", header ? { "api-version": header } : {});
  const rows = [
    ["/things", undefined, "1.0"],
    ["/things?api-version=1", undefined, "1.0"],
    ["/things", "1.0", "1.0"],
    ["/things?api-version=2.1", undefined, "2.1"],
    ["/things?api-version=50", undefined, "UnsupportedApiVersion"],
    ["/things?api-version=abc", undefined, "InvalidApiVersion"],
    ["/things?api-version=1.0", "2.0", "AmbiguousApiVersion"],
    ["/things?api-version=2.0", "2", "2.0"],
    ["/things/extra?api-version=1.0", undefined, "UnsupportedApiVersion"],
  ];
  for (const [path, header, expected] of rows) {
    const { status, headers, body } = await ask(path, header);
    expect(body.apiVersion ?? body.code, path).toBe(expected);
    expect([headers.get("api-supported-versions"), headers.get("api-deprecated-versions")]).toEqual([
      "2.0, 2.1",
      "1.0",
    ]);
    expect([headers.get("deprecation"), headers.get("sunset")]).toEqual(
      expected === "1.0" ? ["@1767225600", "Mon, 30 Jun 2031 00:00:00 GMT"] : [null, null],
    );
    if (!body.code) continue;
    expect([status, headers.get("content-type")]).toEqual([400, "application/problem+json"]);
    expect(Object.keys(body)).toEqual(expect.arrayContaining(["type", "title", "status", "detail", "code"]));
  }
  for (const version of [undefined, "1.0", "50"]) {
    const { body, headers } = await ask("/ping", version);
    expect([body, [...headers.keys()].filter((name) => /^api-|deprecation/.test(name))]).toEqual([
      "pong",
      [],
    ]);
  }
  const tree = await ask("/trees", "2.0");
  expect([tree.body, tree.headers.has("api-deprecated-versions")]).toEqual([
    { name: "a", children: [] },
    false,
  ]);

  await portal.save(
    "portico.config.json",
    JSON.stringify({ api: { assumeDefaultVersion: false, requestsPerMinute: 3 } }),
  );
  await portal.restart();
  expect([
    (await ask("/things")).body.code,
    (await ask("/ping")).body,
    (await ask("/things", "2")).status,
  ]).toEqual(["ApiVersionUnspecified", "pong", 200]);
  const limited = await ask("/ping");
  expect([limited.status, limited.body.code, Number(limited.headers.get("retry-after")) > 0]).toEqual([
    429,
    "RateLimited",
    true,
  ]);
});

test("bad requests get a problem with the right status, and a retry with a key is safe", async ({
  portal,
}) => {
  await portal.install(await versionedModule());
  await portal.cli("module", "install", "catalog");
  await portal.cli("tenant", "create", "Acme");
  const [api, acme] = [await portal.client(), await portal.client("Acme")];
  const post = (body: BodyInit, type = "application/json", more = {}) =>
    fetch(`${portal.url}/api/things/things`, {
      method: "POST",
      body,
      headers: { authorization: `Bearer ${api.token}`, "content-type": type },
      ...more,
    });
  const huge = JSON.stringify({ name: "x".repeat(2 ** 20) });

  expect((await post('\uFEFF{"name": "marked"}', "application/json; charset=utf-8")).status).toBe(201);
  expect(
    await (await post(Buffer.from('{"name": "é"}', "latin1"), "application/json;charset=ISO-8859-1")).json(),
  ).toMatchObject({ name: "é" });
  const refusals: [Promise<{ status: number; headers: Headers }>, number][] = [
    [post("{nope"), 400],
    [post("[]"), 400],
    [post('{"name": "a\\u0000"}'), 400],
    [post('{"name": "\\ud800"}'), 400],
    [post('{"name": "big", "size": 1e12}'), 400],
    [post('{"name": "no"}'), 400],
    [post('{"name": "marked"}'), 409],
    [post(`{"name": "deep", "anything": ${"[".repeat(100_000)}${"]".repeat(100_000)}}`), 400],
    [post(huge), 413],
    [post(new Blob([huge]).stream(), "application/json", { duplex: "half" }), 413],
    [post("name=a", "application/x-www-form-urlencoded"), 415],
    [fetch(`${portal.url}/api/things/things`), 401],
    [portal.clientFor("wrong")("/api/things/things"), 401],
    [acme("/api/portico/modules"), 403],
    [api("/api/nothing/here"), 404],
    [api("/api/things/things", undefined, "DELETE"), 405],
    [api("/api/catalog/products/not-an-id"), 400],
    [api("/api/catalog/products/%00"), 400],
    [api(`/api/catalog/products/${crypto.randomUUID()}`), 404],
    [api("/api/catalog/products?limit=1001"), 400],
    [api("/api/catalog/products?offset=-1"), 400],
    [api("/api/catalog/products?search=%00"), 400],
  ];
  for (const [index, [answer, status]] of refusals.entries()) {
    expect([(await answer).status, (await answer).headers.get("content-type")], `refusal ${index}`).toEqual([
      status,
      "application/problem+json",
    ]);
  }
  expect((await api("/api/catalog/products", { stockCount: 2 ** 31 })).body.errors).toEqual({
    name: ["This is required."],
    stockCount: ["This must be at most 2,147,483,647."],
  });
  const crash = await api("/api/things/crash");
  expect([crash.status, crash.body.requestId]).toEqual([500, crash.headers.get("x-request-id")]);
  expect(JSON.stringify(crash.body)).not.toContain("secret");
  await expect.poll(() => portal.output).toMatch(new RegExp(`${crash.body.requestId}.*internal secret`));

  const keyed = (caller, name: string) =>
    caller("/api/catalog/products", { name }, "POST", { "idempotency-key": "once" });
  const answers = await Promise.all([1, 2, 3, 4, 5].map(() => keyed(api, "Only one")));
  expect(new Set(answers.map(({ status, body }) => `${status} ${body.id}`)).size).toBe(1);
  expect(Object.keys(answers[0].body)).toEqual(["id", "name", "stockCount"]);
  expect([(await keyed(api, "Another")).status, (await keyed(acme, "Theirs")).status]).toEqual([409, 201]);
  expect(await query(portal.env.DATABASE_URL, "select 1 from mod_catalog.products")).toHaveLength(2);
});

test("documents are valid and follow the modules, and a generated client calls both versions", async ({
  portal,
  page,
}) => {
  const api = await portal.client();
  expect((await api("/api/openapi/v2.0.json")).status).toBe(404);
  await portal.install(await versionedModule());
  await portal.cli("module", "install", "catalog");
  for (const version of ["1.0", "2.0", "2.1"]) {
    expect(await new Validator().validate((await api(`/api/openapi/v${version}.json`)).body)).toEqual({
      valid: true,
    });
  }

  await portal.cli("client", "generate", "--out", "client.ts");
  const use = await portal.save(
    "use.ts",
    `import { ApiError, createClient } from "./client";
    export async function use(baseUrl: string, token: string | undefined, sku: string) {
      const client = createClient({ baseUrl, token });
      const made = await client.catalog.createProduct({ name: "Desk", sku });
      const found: string | null = (await client.catalog.getProductBySku({ sku })).sku;
      const old = await client.catalog.getProduct({ id: made.id }, { version: "1.0" });
      const listed = await client.withVersion("1.0").catalog.listProducts({ limit: 1 });
      // @ts-expect-error 1.0 has no SKU
      const absent = [old.sku, listed.items[0]?.sku];
      // @ts-expect-error the name is required
      const refused = await client.catalog.createProduct({}).catch((error) => error instanceof ApiError && error.status);
      return [found, absent.filter(Boolean), refused, await client.things.version({})];
    }`,
  );
  const options = {
    strict: true,
    noEmit: true,
    noUncheckedIndexedAccess: true,
    types: [],
    target: ts.ScriptTarget.ES2022,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
  };
  expect(
    ts
      .getPreEmitDiagnostics(ts.createProgram([use], options))
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n")),
  ).toEqual([]);
  const source = `${await readFile(use.replace("use.ts", "client.ts"), "utf8")}\n${(await readFile(use, "utf8")).replace(/^import.*/, "")}`;
  const inNode = await import(
    pathToFileURL(await portal.save("use.mjs", (await transform(source, { loader: "ts" })).code)).href
  );
  expect(await inNode.use(portal.url, api.token, "A 1")).toEqual(["A 1", [], 400, { apiVersion: "2.1" }]);
  await ui.signIn(page, portal.url);
  const forBrowser = (await transform(source, { loader: "ts", format: "iife", globalName: "generated" }))
    .code;
  expect(
    await page.evaluate(`(() => { ${forBrowser}; return generated.use("", undefined, "B"); })()`),
  ).toEqual(["B", [], 400, { apiVersion: "2.1" }]);

  await portal.cli("module", "disable", "things");
  expect((await api("/api/openapi/v2.1.json")).status).toBe(404);
  expect(Object.keys((await api("/api/openapi/v2.json")).body.paths)).toEqual([
    "/api/catalog/products",
    "/api/catalog/products/{id}",
    "/api/catalog/products/by-sku/{sku}",
  ]);
});

test("the explorer works with the session, tokens are made on a screen, and cross-site requests are refused", async ({
  portal,
  page,
}) => {
  await portal.cli("module", "install", "catalog");
  await (await portal.client())("/api/catalog/products", { name: "Findable" });
  await ui.signIn(page, portal.url);
  await ui.open(page, `${portal.url}/swagger`);
  await expect(page.getByText("List tenants")).toBeVisible();
  await page.getByLabel("API version").selectOption("Version 2.0");
  await expect(page.getByText("Find a product by its SKU")).toBeVisible();
  await ui.checkScreen(page, "swagger", [".explorer"]);
  await page.getByText("List products").click();
  await ui.button(page, "Try it out").click();
  await ui.button(page, "Execute").click();
  await expect(page.locator(".live-responses-table")).toContainText(/"name": "Findable".*"sku": null/s);

  const postFrom = async (headers) =>
    (
      await page.request.post(`${portal.url}/api/catalog/products`, { data: { name: "Forged" }, headers })
    ).status();
  expect(await postFrom({ origin: "https://example.com" })).toBe(403);
  expect(await postFrom({ origin: "https://example.com", "x-forwarded-host": "example.com" })).toBe(403);
  expect(await postFrom({ "sec-fetch-site": "same-site" })).toBe(403);
  expect(await postFrom({ origin: portal.url })).toBe(201);

  await ui.open(page, `${portal.url}/admin/tokens`);
  await ui.button(page, "New token").click();
  await ui.submitDialog(page, "Create token", {
    Name: "Reader",
    "Limit it to chosen permissions": true,
    "View products": true,
  });
  const reader = portal.clientFor(await page.getByLabel("Token", { exact: true }).inputValue());
  await ui.checkScreen(page, "token-created");
  await ui.submitDialog(page, "Done");
  expect([
    (await reader("/api/catalog/products")).status,
    (await reader("/api/catalog/products", { name: "No" })).status,
  ]).toEqual([200, 403]);
  await page.reload();
  expect(await page.content()).not.toContain(reader.token);
  await ui.open(page, `${portal.url}/admin/tokens`);
  await ui.checkScreen(page, "tokens");
  await ui.chooseFromMenu(page, "Actions for Reader", "Revoke");
  await ui.submitDialog(page, "Revoke token");
  await expect(page.getByText("Token revoked.")).toBeVisible();
  expect((await reader("/api/catalog/products")).status).toBe(401);
});
