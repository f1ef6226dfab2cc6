import assert from "node:assert/strict";
import { test } from "node:test";
import { startTestPortal } from "portico-portal/testing";

test("a note belongs to its tenant, and needs the permission", async (t) => {
  const portal = await startTestPortal({ modules: ["."] });
  t.after(() => portal.stop());
  await portal.createTenant("Acme");
  const writer = await portal.as({ tenant: "Acme", permissions: ["my-module.notes"] });
  const visitor = await portal.as({ tenant: "Acme", permissions: [] });
  const host = await portal.as();

  assert.equal((await writer.act("my-module", "addNote", { text: "Hello" })).ok, true);

  assert.equal((await writer.api("/api/my-module/notes")).body.items[0].text, "Hello");
  assert.equal((await host.api("/api/my-module/notes")).body.total, 0);
  assert.equal((await visitor.api("/api/my-module/notes")).status, 403);
});
