import fc from "fast-check";
import { expect, test } from "vitest";
import { ConnectionBudget, ConnectionHolder } from "./connection-budget";
import { ConnectionQueue } from "./connection-queue";

const claimOf = (key: string, server = "one", share = Infinity, holder = new ConnectionHolder()) => ({
  holder,
  server,
  lane: { key, share: () => share },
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

test("neither many tenants on one server, nor one piece of work that fans out, take every place", () => {
  const holder = new ConnectionHolder();
  for (const next of [
    (index) => claimOf(`t${index}`, "hung"),
    (index) => claimOf(`t${index}`, "hung", 4, holder),
  ]) {
    const budget = new ConnectionBudget(40);
    expect([takeAll(budget, next) <= 24, budget.tryTake(claimOf("other"))]).toEqual([true, true]);
  }
});

test("whatever the mix of work that nests, the budget holds and all of it ends", async () => {
  const work = fc.array(
    fc.record({ key: fc.constantFrom("a", "b", "c", "d", "e"), server: fc.constantFrom("x", "y") }),
    { minLength: 1, maxLength: 4 },
  );
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 8, max: 20 }),
      fc.array(work, { maxLength: 40, size: "max" }),
      async (size, all) => {
        const queue = new ConnectionQueue(size, 5);
        let inUse = 0;
        const nest = async ([step, ...rest], holder: ConnectionHolder) => {
          const claim = claimOf(step.key, step.server, 2, holder);
          await queue.take(claim);
          expect(++inUse).toBeLessThanOrEqual(size);
          await (rest.length > 0 ? nest(rest, holder) : new Promise(setImmediate));
          inUse--;
          queue.giveBack(claim);
        };
        await Promise.all(all.map((steps) => nest(steps, new ConnectionHolder())));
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
