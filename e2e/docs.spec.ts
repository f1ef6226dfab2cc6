import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { portalRoot } from "../lib/foundation/base/portal-package";
import { writeFiles } from "../test-support/make-module";
import { expect, test } from "./support/fixtures";
import { runProgram, typeCheck } from "./support/run-program";
import * as ui from "./support/ui";

const samplesIn = (name: string) =>
  [...readFileSync(join(portalRoot, "docs", name), "utf8").matchAll(/^```tsx?\n(.*?)^```/gms)].map(
    ([, code]) => code,
  );

const entry = `import { defineComponent } from "portico-portal/sdk";
import { v1, v2 } from "./api";
import { findProducts } from "./contract";
import { pickRequested, requestPick } from "./events";
import { Greeting } from "./greeting";
export { steps } from "./steps";
export const core = defineComponent({
  id: "core", apis: [v1, v2], events: [pickRequested], eventHandlers: [requestPick],
  pages: { "/[id]": { permission: "signed-in", component: async ({ params, context }) =>
    <Greeting name={(await findProducts(context, [params.id ?? ""]))[0]?.name ?? ""} /> } },
});`;

test("the code samples of the manual compile and work", async ({ portal, page }) => {
  const [api, client, greeting] = samplesIn("api.md");
  const [events, contract] = samplesIn("events.md");
  const [steps] = samplesIn("workflows.md");
  const [plans] = samplesIn("plans.md");
  for (const id of ["ordering", "workflows"]) await portal.cli("module", "install", id);
  const { folder } = await portal.cli("module", "new", "demo");
  await runProgram("rm", ["-r", "src", "migrations"], { cwd: folder });
  await writeFiles(join(folder, "src"), {
    "index.tsx": entry,
    "api.ts": api,
    "greeting.tsx": greeting,
    "events.ts": events,
    "contract.ts": contract,
    "steps.ts": steps,
    "plans.ts": plans.replace("./schema", "./notes"),
    "notes.ts": `import { text } from "drizzle-orm/pg-core"; import { defineDatabase } from "portico-portal/sdk";
      export const database = defineDatabase({ moduleId: "demo" }); export const notes = database.tenantTable("notes", { text: text() });`,
    "client.ts": client.replace("http://127.0.0.1:3000", portal.url),
  });
  await portal.cli("client", "generate", "--out", join(folder, "src/portico-client.ts"));
  await typeCheck(folder);
  await portal.cli(
    "module",
    "install",
    (await portal.cli("module", "pack", folder)).file,
    "--allow-unsigned",
  );

  const call = await portal.client();
  const lamp = (await call("/api/catalog/products?api-version=2.0", { name: "Lamp", sku: "L-1" })).body;
  const outfile = join(folder, "client.mjs");
  await build({ entryPoints: [join(folder, "src/client.ts")], bundle: true, format: "esm", outfile });
  expect((await runProgram(process.execPath, [outfile], { env: { TOKEN: call.token } })).stdout).toContain(
    "L-1",
  );

  await ui.signIn(page, portal.url);
  await ui.open(page, `${portal.url}/m/demo/${lamp.id}`);
  await expect(page.getByText("Hello, Lamp, from 2.0")).toBeVisible();

  const listener = { trigger: { type: "event", event: "demo.pick-requested" }, start: "a" };
  const definition = { ...listener, steps: [{ id: "a", type: "demo.double", settings: { value: "1" } }] };
  const { id } = (await call("/api/workflows/workflows", { name: "Listener", definition })).body;
  await call(`/api/workflows/workflows/${id}/publish`, {});
  await call("/api/ordering/orders", { customerName: "Ada", productId: lamp.id });
  await expect
    .poll(async () => (await call("/api/workflows/runs")).body.items)
    .toMatchObject([{ status: "succeeded" }]);
  await expect.poll(async () => (await call("/api/workflows/workflows?search=Double")).body.total).toBe(1);
});
