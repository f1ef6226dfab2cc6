import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { graphProblems } from "./check-definition";
import { runScript, syntaxProblem } from "./sandbox";
import { resolveSettings } from "./step-settings";

const run = (body: string, input: unknown = {}) => runScript(body, { input, steps: {} });

test("a script has its input, and nothing of the portal or of an earlier script", async () => {
  await run("globalThis.left = 1; Object.prototype.spoilt = 1;");
  expect(
    await run(
      "return [input.a, typeof left, typeof {}.spoilt, typeof process, typeof require, typeof fetch, input.constructor.constructor('return typeof process')()]",
      { a: "é" },
    ),
  ).toEqual(["é", ...Array(6).fill("undefined")]);
});

test.each([
  ["for (;;);", /longer than the limit/],
  ["for (;;) try { for (;;); } catch {}", /longer than the limit/],
  ["return /(a+)+$/.test('a'.repeat(60) + '!')", /longer than the limit/],
  ["return new ArrayBuffer(64e6)", /32 MB/],
  ["const all = []; for (;;) all.push('x'.repeat(1e5) + all.length, new Array(1e5).fill(1));", /limit of/],
  ["const f = () => f(); f();", /stack/],
  ["return 'x'.repeat(3e5)", /256 kB/],
  ["throw new Error('mine')", /^mine$/],
])("%s is stopped, and the next script runs", async (body, message) => {
  await expect(run(body)).rejects.toThrow(message);
  expect(await run("return 1 + 1")).toBe(2);
});

test("a syntax check runs nothing", async () => {
  expect([await syntaxProblem("for (;;);"), await syntaxProblem("return (;")]).toEqual([
    undefined,
    expect.stringContaining("not valid JavaScript"),
  ]);
});

test("data stays data in text and in an address", async () => {
  const schema = z.object({ text: z.string(), url: z.string().meta({ form: "url" }), count: z.int() });
  const settings = {
    text: "<{{ input }}>",
    url: "https://example.com/?q={{ input }}",
    count: "{{ input.length }}",
  };
  await fc.assert(
    fc.asyncProperty(
      fc.oneof(fc.string({ unit: "grapheme" }), fc.constantFrom("{{ 1 + 1 }}", "$&", '"); throw 1; ("')),
      async (input) => {
        const { text, url, count } = await resolveSettings(schema, settings, { input, steps: {} });
        expect([text, new URL(url as string).searchParams.get("q"), count]).toEqual([
          `<${input}>`,
          input,
          input.length,
        ]);
      },
    ),
    { numRuns: 60 },
  );
});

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
