import fc from "fast-check";
import { expect, test } from "vitest";
import { orderComponents } from "./order-components";

const module = (id: string, components: Record<string, string[]>, dependencies = []) => ({
  id,
  dependencies,
  components: Object.entries(components).map(([name, dependsOn]) => ({ id: name, dependsOn })),
});

test("components are ordered across modules", () => {
  const { order } = orderComponents([
    module("a", { late: ["b/core"], early: [] }),
    module("b", { core: ["a/early"] }),
  ]);
  expect(order).toEqual(["a/early", "b/core", "a/late"]);
});

test("a cycle is reported as its path, its dependents wait, and the rest run", () => {
  const result = orderComponents([
    module("a", { x: ["b/y"] }),
    module("b", { y: ["a/x"] }),
    module("c", { z: [] }, ["a"]),
    module("d", { w: [] }),
  ]);
  expect(result.broken.get("a")).toContain("a/x → b/y → a/x");
  expect([[...result.waiting], result.order]).toEqual([[["c", ["a"]]], ["d/w"]]);
});

test("a missing component is named, and a missing module is waited for", () => {
  const result = orderComponents([
    module("a", { x: ["b/nope"] }),
    module("b", { y: [] }),
    module("c", { z: ["gone/core"] }),
  ]);
  expect(result.broken.get("a")).toContain('"b/nope", which does not exist');
  expect(result.waiting.get("c")).toEqual(["gone"]);
});

test("in any graph, each module runs, waits or is broken, and runs after all that it needs", () => {
  const graphs = fc.array(fc.uniqueArray(fc.nat(8), { maxLength: 2 }), { maxLength: 8 });
  fc.assert(
    fc.property(graphs, (edges) => {
      const modules = edges.map((needs, index) =>
        module(`m${index}`, { c: needs.map((each) => `m${each}/c`) }),
      );
      const { order, broken, waiting } = orderComponents(modules);
      const canRun = (index: number, path = []) =>
        index in edges &&
        !path.includes(index) &&
        edges[index].every((each) => canRun(each, [...path, index]));
      for (const [index, { id, components }] of modules.entries()) {
        const position = order.indexOf(`${id}/c`);
        expect([position !== -1, broken.has(id), waiting.has(id)].filter(Boolean)).toHaveLength(1);
        expect(position !== -1).toBe(canRun(index));
        if (position !== -1)
          expect(order.slice(0, position)).toEqual(expect.arrayContaining(components[0].dependsOn));
      }
    }),
  );
});
