import fc from "fast-check";
import { expect, test } from "vitest";
import { diffRows, parseExactly } from "./diff-rows";
import { csvLine } from "./export-audit";

test("a value never differs from itself, and a diff is the mirror of its reverse", () => {
  fc.assert(
    fc.property(fc.jsonValue(), fc.jsonValue(), (a, b) => {
      const lines = (changes) => changes.map((each) => JSON.stringify(each)).sort();
      expect(diffRows(a, JSON.parse(JSON.stringify(a)))).toEqual([]);
      expect(lines(diffRows(a, b))).toEqual(
        lines(diffRows(b, a).map((each) => ({ field: each.field, old: each.new, new: each.old }))),
      );
    }),
  );
});

test("exact parsing changes nothing that JavaScript can hold", () => {
  fc.assert(
    fc.property(
      fc.jsonValue(),
      (value) => void expect(parseExactly(JSON.stringify(value))).toEqual(JSON.parse(JSON.stringify(value))),
    ),
  );
});

test("formulas stay text in the export", () => {
  expect(csvLine(["=1+1", " @x", "-2", 'a "b",\nc', null])).toBe(`"'=1+1","' @x","'-2","a ""b"",\nc",""\r\n`);
});
