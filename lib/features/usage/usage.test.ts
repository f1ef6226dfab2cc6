import { expect, test } from "vitest";
import { getter, makeModule } from "../../../test-support/make-module";
import { query, startHarness } from "../../../test-support/start-harness";

test("a tenant past its shares gets 429 while another is served, and the figures say so in a few rows", async () => {
  const harness = await startHarness();
  const admin = await harness.as();
  let open: (value?: unknown) => void;
  Reflect.set(globalThis, "gate", new Promise((resolve) => (open = resolve)));
  const apis = [
    getter("/wait", "async () => globalThis.gate"),
    getter("/fail", "async () => { throw new Error('no'); }"),
    getter("/fine", "async () => 1"),
  ];
  await harness.install(await makeModule({ id: "demo", component: `apis: [${apis}]` }));
  await admin.api("/api/portico/plans", {
    body: { name: "Tight", entitlements: { "share:openRequests": 3, "share:requestsPerMinute": 10 } },
  });
  await admin.api("/api/portico/tenants", { body: { name: "Greedy", plan: "Tight" } });
  await harness.createTenant("Modest");
  const [greedy, modest] = [await harness.as({ tenant: "Greedy" }), await harness.as({ tenant: "Modest" })];

  const waiting = Array.from({ length: 4 }, () => greedy.api("/api/demo/wait"));
  const refused = await Promise.race(waiting);
  expect([
    refused.status,
    refused.headers.get("retry-after"),
    (await modest.api("/api/demo/fine")).status,
  ]).toEqual([429, "2", 200]);
  open();
  await Promise.all(waiting);
  const statuses = [];
  for (let call = 0; call < 9; call++) statuses.push((await greedy.api("/api/demo/fail")).status);
  expect(statuses).toEqual([...Array(7).fill(500), 429, 429]);

  const { busiest, heldBack } = (await admin.api("/api/portico/usage?period=week")).body;
  expect(busiest).toMatchObject([
    { name: "Greedy", requests: 13 },
    { name: "Modest", requests: 1 },
  ]);
  expect(
    heldBack
      .filter(({ name }) => name === "Greedy")
      .map(({ share }) => share)
      .sort(),
  ).toEqual(["openRequests", "requestsPerMinute"]);
  const errorsIn = ({ body }) => body.points.reduce((sum, { errors }) => sum + errors, 0);
  expect([
    errorsIn(await admin.api("/api/portico/tenants/greedy/usage")),
    errorsIn(await modest.api("/api/portico/plan/usage")),
  ]).toEqual([7, 0]);
  expect((await query(harness.databaseUrl, 'select 1 from "Sys_Usage"')).length).toBeLessThan(20);
});
