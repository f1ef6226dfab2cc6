import fc from "fast-check";
import { expect, test } from "vitest";
import { describeFolderCycles } from "./folder-cycles.js";

const cyclesOf = (...imports: string[][]) =>
  describeFolderCycles(
    imports.map(([from, to]) => ({ source: `lib/${from}.ts`, dependencies: [{ resolved: `lib/${to}.ts` }] })),
  );

test.each([
  [
    "two folders, through different files",
    [
      ["a/1", "b/1"],
      ["b/2", "a/2"],
    ],
    1,
  ],
  [
    "three folders, from deep inside",
    [
      ["a/x/1", "b/1"],
      ["b/2", "c/y/1"],
      ["c/z/1", "a/2"],
    ],
    1,
  ],
  [
    "a folder and the files beside it",
    [
      ["a/1", "a/x/1"],
      ["a/x/2", "a/2"],
    ],
    1,
  ],
  [
    "files of one folder",
    [
      ["a/1", "a/2"],
      ["a/2", "a/1"],
    ],
    0,
  ],
  [
    "a diamond",
    [
      ["a/1", "b/1"],
      ["a/1", "c/1"],
      ["b/1", "d/1"],
      ["c/1", "d/1"],
    ],
    0,
  ],
])("%s", (_, imports, count) => expect(cyclesOf(...imports)).toHaveLength(count));

test("imports that all run downward have no circle, until one of them is returned", () =>
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(6), fc.nat(6)), { minLength: 1 }), (pairs) => {
      const downward = pairs.map(([from, step]) => [`f${from}/a`, `f${from + step + 1}/b`]);
      expect(cyclesOf(...downward)).toEqual([]);
      expect(cyclesOf(...downward, [...downward[0]].reverse())).not.toEqual([]);
    }),
  ));
