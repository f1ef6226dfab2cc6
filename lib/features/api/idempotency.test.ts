import { expect, test } from "vitest";
import { makeModule } from "../../../test-support/make-module";
import { startHarness } from "../../../test-support/start-harness";

test("a stranger's key belongs to the address, and to whoever the endpoint took them for", async () => {
  const harness = await startHarness();
  await harness.install(
    await makeModule({
      id: "hooks",
      source: "let calls = 0;",
      component: `apis: [sdk.defineApi({ version: "1.0", endpoints: { hook: sdk.defineEndpoint({ method: "POST", path: "/[place]", permission: "anonymous",
        input: z.object({ place: z.string(), note: z.string().optional() }), output: z.number(), async run({ place }, _, { headers }) {
          const sender = place === "copied" ? new Headers(headers).get("x-who") : headers.get("X-Who");
          if (!/^(a|b)$/.test(sender)) throw new sdk.PorticoError("unauthenticated", "Stranger", "Who?");
          return ++calls;
        } }) } })]`,
    }),
  );
  const { api } = await harness.as();
  const call = async (place: string, who: string, body = {}, more = {}) => {
    const headers = { authorization: "", "idempotency-key": "1", "x-who": who, ...more };
    const answer = (await api(`/api/hooks/${place}`, { body, headers })).body;
    return answer.code ?? answer;
  };
  expect([
    await call("one", "a"),
    await call("two", "a"),
    await call("one", "b"),
    await call("copied", "a"),
  ]).toEqual([1, 2, 3, 4]);
  expect([
    await call("one", "a", {}, { "x-attempt": "2" }),
    await call("one", "b"),
    await call("copied", "a", {}, { "x-request-id": "2" }),
  ]).toEqual([1, 3, 4]);
  expect([
    await call("one", "wrong"),
    await call("copied", "wrong"),
    await call("one", "a", { note: "other" }),
  ]).toEqual(["Stranger", "Stranger", "IdempotencyKeyReused"]);
});
