import fc from "fast-check";
import { expect, test } from "vitest";
import { ConnectionBudget, ConnectionHolder } from "./connection-budget";
import { ConnectionQueue } from "./connection-queue";

const claimOf = (key: string, server = "one", share = Infinity, holder = new ConnectionHolder()) => ({
  holder,
  server,
  lane: { key, owner: key.split(" ")[0], share: () => share },
});

function takeAll(budget: ConnectionBudget, next: (index: number) => ReturnType<typeof claimOf>) {
  let count = 0;
  while (budget.tryTake(next(count))) count++;
  return count;
}

test("each lane leaves room for the next, and keeps to its share", () => {
  const budget = new ConnectionBudget(40);
  expect(["a", "b", "c", "d", "e", "f", "g"].map((key) => takeAll(budget, () => claimOf(key)))).toEqual([
    10, 5, 3, 1, 1, 1, 1,
  ]);
  expect(takeAll(new ConnectionBudget(40), () => claimOf("a", "one", 4))).toBe(4);
});

test("neither one server, nor ten selfish tenants, nor work that fans out takes every place", () => {
  const fanningOut = (budget: ConnectionBudget, key: string) => {
    const root = new ConnectionHolder();
    budget.tryTake(claimOf(key, "one", 3, root));
    takeAll(budget, (index) => claimOf(`${key}-${index}`, "one", 3, new ConnectionHolder(root)));
  };
  const everyLane = (budget: ConnectionBudget, key: string) => {
    for (const part of ["requests", "job", "other job"]) takeAll(budget, () => claimOf(`${key} ${part}`));
  };
  for (const [count, beSelfish] of [
    [10, everyLane],
    [4, fanningOut],
  ] as const) {
    const budget = new ConnectionBudget(40);
    for (let index = 0; index < count; index++) beSelfish(budget, `t${index}`);
    expect(budget.tryTake(claimOf("quiet"))).toBe(true);
  }
  const budget = new ConnectionBudget(40);
  takeAll(budget, (index) => claimOf(`t${index}`, "hung"));
  expect(takeAll(budget, (index) => claimOf(`other${index}`))).toBe(4);
});

test("whatever the mix of work that nests and fans out, the budget holds and all of it ends", async () => {
  const place = {
    key: fc.constantFrom("a", "a job", "b", "c", "d"),
    server: fc.constantFrom("x", "y"),
    holds: fc.constantFrom(true, true, false),
  };
  const block = (depth: number) =>
    fc.record({
      ...place,
      inner: depth === 0 ? fc.constant([]) : fc.array(block(depth - 1), { maxLength: 4 }),
    });
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 8, max: 20 }),
      fc.array(block(3), { maxLength: 10 }),
      async (size, all) => {
        const queue = new ConnectionQueue(size, 20);
        let inUse = 0;
        const run = async ({ key, server, holds, inner }, holder: ConnectionHolder) => {
          const claim = claimOf(key, server, 2, holder);
          if (holds) await queue.take(claim);
          if (holds) expect(++inUse).toBeLessThanOrEqual(size);
          await Promise.all([
            new Promise(setImmediate),
            ...inner.map((each) => run(each, new ConnectionHolder(holder))),
          ]);
          if (!holds) return;
          inUse--;
          queue.giveBack(claim);
        };
        await Promise.all(all.map((each) => run(each, new ConnectionHolder())));
        expect(queue.length).toBe(0);
      },
    ),
  );
});

test("a tenant that waits for its own share is told so, and one that finds the pool full is not blamed", async () => {
  const queue = new ConnectionQueue(8, 0.01);
  for (const key of ["a", "a", "b", "c"]) await queue.take(claimOf(key));
  await expect(queue.take(claimOf("a"))).rejects.toMatchObject({ kind: "throttled", retryAfterSeconds: 2 });
  await expect(queue.take(claimOf("d"))).rejects.toMatchObject({ code: "DatabaseBusy" });
});

test("a lane with a backlog of slow queries runs one at a time, until one is quick", async () => {
  const queue = new ConnectionQueue(40, 0.05);
  const claims = Array.from({ length: 8 }, () => claimOf("a", "one", 3));
  const taken = Promise.allSettled(claims.map((claim) => queue.take(claim)));
  const waitingAfter = (index: number, wasSlow: boolean) =>
    queue.giveBack(claims[index], wasSlow) ?? queue.length;
  expect([
    waitingAfter(0, true),
    waitingAfter(1, true),
    waitingAfter(2, true),
    waitingAfter(3, false),
  ]).toEqual([5, 5, 4, 1]);
  await taken;
});
