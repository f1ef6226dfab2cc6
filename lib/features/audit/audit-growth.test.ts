import fc from "fast-check";
import { expect, test } from "vitest";
import { query, startHarness } from "../../../test-support/start-harness";
import { storable } from "./record-audit";

test("any entry is bounded and can be stored, and a small one is kept as it is", () => {
  const text = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.constantFrom("\0", "\\u0000", "\ud800", "😀".repeat(40_000)),
  );
  const value = fc.oneof(
    text,
    fc.array(text),
    fc.dictionary(text, text),
    fc.constant(Array(50_000).fill({ a: 1 })),
  );
  fc.assert(
    fc.property(text, fc.dictionary(text, value, { maxKeys: 4 }), (subject, details) => {
      const stored = storable({ subject, details });
      expect(JSON.stringify(stored).length).toBeLessThan(23_000);
      JSON.stringify(stored, (key, each) => {
        expect(typeof each === "string" ? `${key} ${each}` : key).not.toMatch(/[\0\p{Surrogate}]/u);
        return each;
      });
    }),
    { numRuns: 30 },
  );
  const small = { subject: "\\u0000 😀", details: { a: [1, "é"] } };
  expect(storable(small)).toEqual(small);
});

test("refusals are bounded in size and number, and a change past the tenant's share is refused, not left out", async () => {
  const harness = await startHarness({ config: { shares: { auditedCallsPerMinute: 3 } } });
  const admin = await harness.as();
  await admin.api("/api/portico/roles", {
    body: { name: "Long", permissions: Array(1000).fill("x".repeat(150)) },
  });
  for (let call = 0; call < 60; call++)
    await admin.api("/api/portico/account/reset", {
      body: { email: "a@example.com" },
      headers: { authorization: "" },
    });
  await harness.createTenant("Acme");
  const acme = await harness.as({ tenant: "Acme" });
  for (let call = 0; call < 30; call++) {
    await acme.api("/api/portico/account/link", {
      body: { token: "" },
      headers: { authorization: "", "idempotency-key": "again" },
    });
    await harness.portal.features.auth.sessions
      .signIn({ email: `${call}@example.com`, password: "", tenant: "Acme", address: "a" })
      .catch(() => {});
  }
  const statuses = [];
  for (const name of "abcde")
    statuses.push((await acme.api("/api/portico/roles", { body: { name, permissions: [] } })).status);
  expect(statuses).toEqual([201, 201, 201, 429, 429]);
  await harness.halt();
  const entries = await query(
    harness.databaseUrl,
    'select action, error, length(details::text) as size from "Sys_Audit"',
  );
  const named = (name: string) => entries.filter(({ action }) => action === name);
  expect(Math.max(...entries.map(({ size }) => size))).toBeLessThan(17_000);
  expect(["requestPasswordReset", "checkLink", "Sign in"].map((name) => named(name).length)).toEqual([
    20, 0, 20,
  ]);
  expect(
    named("repeatedCalls")
      .map(({ error }) => Number.parseInt(error, 10))
      .sort(),
  ).toEqual([10, 70]);
  expect(named("createRole").filter(({ error }) => error === null)).toHaveLength(3);
});
