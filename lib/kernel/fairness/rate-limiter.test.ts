import { expect, test } from "vitest";
import { query, startHarness } from "../../../test-support/start-harness";
import { RateLimiter } from "./rate-limiter";

test("three nodes never pass a limit together, fall short by at most 2% each, and start afresh after a minute", async () => {
  const { portal, databaseUrl } = await startHarness();
  const nodes = [0, 1, 2].map(() => new RateLimiter(portal.db));
  const allowed = async (node: RateLimiter, caller: string, limit: number, calls: number) =>
    (await Promise.all(Array.from({ length: calls }, () => node.take(caller, limit)))).filter(
      (wait) => wait === undefined,
    ).length;
  const sum = async (counts: Promise<number>[]) => (await Promise.all(counts)).reduce((a, b) => a + b);

  expect(await sum(nodes.map((node) => allowed(node, "even", 1010, 1000)))).toBe(1010);
  expect(await sum(nodes.map((node) => allowed(node, "small", 7, 20)))).toBe(7);
  expect(await sum([1, 1, 2000].map((calls, index) => allowed(nodes[index], "uneven", 1000, calls)))).toBe(
    962,
  );
  expect(await nodes[2].take("uneven", 1000)).toBeGreaterThan(0);

  await query(databaseUrl, `update "Sys_RateWindows" set "endsAt" = now() - interval '1 second'`);
  expect(await allowed(new RateLimiter(portal.db), "small", 7, 20)).toBe(7);
});

test("an address has a limit for each place that it calls, and ten of those in all", async () => {
  const { portal, databaseUrl } = await startHarness();
  const call = (place: string) =>
    portal.admission.countAnonymousCall("a", place, 1).then(
      () => "ok",
      ({ code }) => code,
    );
  const outcomes = [];
  for (const place of ["one", "one", "one", ..."abcdefghijklmno"]) outcomes.push(await call(place));
  expect(outcomes).toEqual([
    "ok",
    "RateLimited",
    "RateLimited",
    ...Array(9).fill("ok"),
    ...Array(6).fill("RateLimited"),
  ]);
  expect(await query(databaseUrl, 'select 1 from "Sys_RateWindows"')).toHaveLength(11);
});
