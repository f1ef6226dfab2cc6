import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { expect, onTestFinished, test, vi } from "vitest";
import { pinStatus, setOwnOrigin, withoutTimingLine } from "./next-internals";

const require = createRequire(import.meta.url);
const sourceOf = (file: string) => readFile(require.resolve(`next/dist/${file}`), "utf8");

test("Next's actions read the variable that holds the portal's own origin", async () => {
  const before = { ...process.env };
  setOwnOrigin(new URL("http://127.0.0.1:1234/path"));
  const [name] = Object.keys(process.env).filter((key) => process.env[key] !== before[key]);
  onTestFinished(() => void delete process.env[name]);
  expect(process.env[name]).toBe("http://127.0.0.1:1234");
  expect(await sourceOf("server/app-render/action-handler.js")).toContain(`process.env.${name}`);
});

test("a pinned status is sent, whatever Next sets after it", async () => {
  const { NodeNextResponse } = require("next/dist/server/base-http/node");
  const server = createServer((_, response) => {
    pinStatus(response, 503);
    Object.assign(new NodeNextResponse(response), { statusCode: 200 }).body("later").send();
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const response = await fetch(`http://127.0.0.1:${server.address().port}`);
  expect([response.status, await response.text()]).toEqual([503, "later"]);
});

test("only Next's timing line is kept from the output, and only meanwhile", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const line = "Running next.config";
  expect(await sourceOf("server/config.js")).toMatch(/Running .*next\.config.* took/);
  await withoutTimingLine(async () => {
    for (const text of [`${line}.mjs took 5ms`, "other"]) console.log(text);
  });
  console.log(line);
  expect(log.mock.calls).toEqual([["other"], [line]]);
});
