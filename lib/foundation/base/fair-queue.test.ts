import fc from "fast-check";
import { expect, test } from "vitest";
import { FairQueue } from "./fair-queue";

const patience = { ms: 60_000, error: () => new Error("Too long") };

test("every task runs, within the size and its lane's share, and none waits behind another lane's backlog", async () => {
  const keys = fc.array(fc.constantFrom("a", "b", "c"), { maxLength: 60, size: "max" });
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 2, max: 5 }),
      fc.integer({ min: 1, max: 4 }),
      keys,
      async (size, share, backlog) => {
        const queue = new FairQueue(size, patience);
        const [running, started]: string[][] = [[], []];
        const run = (key: string) =>
          queue.run({ key, share: () => share }, async () => {
            started.push(key);
            expect(running.push(key)).toBeLessThanOrEqual(size);
            expect(running.filter((each) => each === key).length).toBeLessThanOrEqual(share);
            await new Promise(setImmediate);
            running.splice(running.indexOf(key), 1);
          });
        await Promise.all([...backlog, "late"].map(run));
        expect(started).toHaveLength(backlog.length + 1);
        expect(started.indexOf("late")).toBeLessThanOrEqual(size + 3);
      },
    ),
  );
});

test("a task that waits too long is refused, and its lane goes on", async () => {
  const queue = new FairQueue(2, { ...patience, ms: 5 });
  const lane = { key: "a", share: () => 1 };
  await queue.run(lane, () => expect(queue.run(lane, async () => 1)).rejects.toThrow("Too long"));
  expect(await queue.run(lane, async () => 2)).toBe(2);
});
