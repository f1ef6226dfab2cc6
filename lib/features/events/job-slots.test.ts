import { expect, test } from "vitest";
import { JobSlots } from "./job-slots";

function slotsWith(...groups: [side: string, handler: string, count: number, isSlow?: boolean][]) {
  const slots = new JobSlots(8);
  for (const [side, handler, count, isSlow = false] of groups)
    for (let index = 0; index < count; index++)
      slots.running.set(slots.running.size, { side, handler, isSlow });
  return slots;
}

test("a side keeps to its allowance, and one with nothing running always gets a slot", () => {
  expect(slotsWith(["a", "x", 1]).roomFor("a", 2).count).toBe(1);
  expect(slotsWith(["a", "x", 5]).roomFor("a", 2).count).toBe(0);
  expect(slotsWith(["a", "x", 8]).roomFor("b", 2).count).toBe(1);
});

test("a handler that hangs is given no more, and holds up no other of its tenant", () => {
  expect(slotsWith(["a", "x", 8, true]).roomFor("a", 2)).toEqual({ count: 2, fullHandlers: ["x"] });
  expect(slotsWith(["a", "x", 7, true]).roomFor("a", 8)).toEqual({ count: 1, fullHandlers: [] });
});
