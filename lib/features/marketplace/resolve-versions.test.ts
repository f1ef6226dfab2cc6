import fc from "fast-check";
import { expect, test } from "vitest";
import { satisfies } from "../../kernel/packages/manifest";
import { resolveVersions } from "./resolve-versions";

const manifest = (id: string, version: string, dependencies = {}) => ({
  id,
  name: id,
  version,
  portal: "*",
  dependencies,
});
const resolve = (root, installed, offered) =>
  resolveVersions(root, {
    installed: new Map(installed.map((each) => [each.id, each])),
    offers: (id) => offered.filter((each) => each.id === id),
  });

test("it goes back to an older version when the newest cannot work", () => {
  const offered = [
    manifest("b", "1.9.0", { c: "^2" }),
    manifest("b", "1.2.0", { c: "^1" }),
    manifest("c", "1.4.0"),
  ];
  expect(resolve(manifest("a", "1.0.0", { b: "^1" }), [], offered)).toMatchObject({
    changes: [{ id: "c" }, { version: "1.2.0" }, { id: "a" }],
  });
});

test("an installed version is kept where it will do", () => {
  expect(
    resolve(manifest("a", "1.0.0", { b: "^1" }), [manifest("b", "1.0.0")], [manifest("b", "1.5.0")]),
  ).toMatchObject({ changes: [{ id: "a" }] });
});

test("an update that would break an installed module names it", () => {
  expect(
    resolve(manifest("b", "2.0.0"), [manifest("a", "1.0.0", { b: "^1" }), manifest("b", "1.0.0")], []),
  ).toEqual({
    problem: '"a" 1.0.0 needs "b" ^1, and this would make it 2.0.0. Update or uninstall "a" first.',
  });
});

test("any answer meets every range", () => {
  const id = fc.constantFrom("a", "b", "c", "d");
  const needs = fc.dictionary(id, fc.constantFrom("^1", "^2", "*"), { maxKeys: 2 });
  const offers = fc.array(
    fc.tuple(id, fc.constantFrom("1.0.0", "2.0.0"), needs).map((parts) => manifest(...parts)),
    { minLength: 4 },
  );
  fc.assert(
    fc.property(needs, offers, (dependencies, offered) => {
      const result = resolve(manifest("root", "1.0.0", dependencies), [], offered);
      if ("problem" in result) return void expect(result.problem).toContain("needs");
      for (const [name, range] of result.changes.flatMap((each) => Object.entries(each.dependencies))) {
        expect(satisfies(result.changes.find((each) => each.id === name).version, range)).toBe(true);
      }
    }),
  );
});
