import fc from "fast-check";
import { expect, test } from "vitest";
import { graphProblems } from "./check-definition";

test("every path through a graph that passes the check ends", () => {
  const target = fc.nat(4).map((index) => `s${index}`);
  fc.assert(
    fc.property(
      fc.array(fc.dictionary(fc.constantFrom("yes", "no"), target), { minLength: 1, maxLength: 4 }),
      (nexts) => {
        const steps = nexts.map((next, index) => ({
          id: `s${index}`,
          type: "condition",
          settings: {},
          next,
        }));
        const seen = new Set();
        const ends = (id: string, depth = 0) =>
          depth < 5 &&
          seen.add(id) &&
          Object.values(steps.find((step) => step.id === id)?.next ?? { lost: id }).every((next) =>
            ends(next, depth + 1),
          );
        expect(graphProblems({ start: "s0", steps }).length === 0).toBe(
          ends("s0") && seen.size === steps.length,
        );
      },
    ),
  );
});
