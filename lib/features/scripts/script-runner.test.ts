import { afterAll, expect, test } from "vitest";
import { configFileSchema } from "../../foundation/config/config-file";
import { Fairness } from "../../kernel/fairness/fairness";
import { createScriptRunner } from "./script-runner";
import { ScriptThreads } from "./script-threads";

const threads = new ScriptThreads(new Fairness(configFileSchema.parse({}).shares));
afterAll(() => threads.close());

const runnerOf = (id: string) =>
  createScriptRunner((task) => threads.run({ id, name: id, tenant: null }, task));
const runner = runnerOf("a");
const run = async (body: string, input: unknown = {}) => (await runner.run([body], { input }))[0];

test("a script has its input, and nothing of the portal or of an earlier script", async () => {
  const [, seen] = await runner.run(
    [
      "globalThis.left = 1; Object.prototype.spoilt = 1; input.a = 0;",
      "return [input.a, typeof left, typeof {}.spoilt, typeof process, typeof require, typeof fetch, input.constructor.constructor('return typeof process')()]",
    ],
    { input: { a: "é\0😀" } },
  );
  expect(seen).toEqual(["é\0😀", ...Array(6).fill("undefined")]);
});

test.each([
  ["for (;;) try { for (;;); } catch {}", /longer than the limit/],
  ["return /(a+)+$/.test('a'.repeat(60) + '!')", /longer than the limit/],
  ["return new ArrayBuffer(64e6)", /32 MB/],
  ["const all = []; for (;;) all.push('x'.repeat(1e5) + all.length, new Array(1e5).fill(1));", /limit of/],
  ["const f = () => f(); f();", /stack/],
  ["return 'x'.repeat(3e5)", /256 kB/],
  ["let deep = []; for (let level = 0; level < 300; level++) deep = [deep]; return deep", /200 levels/],
  ["throw null", /nothing that says why/],
  ["throw new Error('mine')", /^mine$/],
])("%s is stopped, and the next script runs", async (body, message) => {
  await expect(run(body)).rejects.toThrow(message);
  expect(await run("return 1 + 1")).toBe(2);
});

test("one call has one budget, and another tenant's script goes ahead of its backlog", async () => {
  const busy = Array(20).fill("const end = Date.now() + 200; while (Date.now() < end);");
  const ended: string[] = [];
  const hog = () => runner.run(busy, {}).catch(({ message }) => ended.push(message));
  await Promise.all([
    hog(),
    hog(),
    runnerOf("b")
      .run(["return 1"], {})
      .then(() => ended.push("b")),
  ]);
  expect(ended.indexOf("b")).toBeLessThan(2);
  expect(ended.filter((each) => each.includes("together ran for longer"))).toHaveLength(2);
});

test("a syntax check runs nothing", async () => {
  expect(await runner.check(["return (;", "for (;;);"])).toEqual([
    expect.stringContaining("unexpected"),
    undefined,
  ]);
});
