import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { writeFiles } from "../../../test-support/make-module";
import { loadConfig } from "./load-config";

async function load(files, environment = {}) {
  const folder = await mkdtemp(join(tmpdir(), "portico-config-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  await writeFiles(folder, files);
  return loadConfig(folder, environment);
}

test("the environment beats .env, which beats the file", async () => {
  const files = {
    ".env": "PORT=1\nConnectionStrings__b=dotenv",
    "portico.config.json": '{"connectionStrings": {"A": "file", "B": "file", "C": "file"}}',
  };
  const config = await load(files, { PORT: "2", CONNECTIONSTRINGS__C: "env", ConnectionStrings__A: " " });
  expect([config.port, ...[...config.connectionStrings.values()].map(({ text }) => text)]).toEqual([
    2,
    "file",
    "dotenv",
    "env",
  ]);
});

test.each(["utf8", "utf16le"] as const)(
  "files in %s with a mark, CRLF and accents work",
  async (encoding) => {
    const save = (text: string) => Buffer.from(`\uFEFF${text}`, encoding);
    const config = await load({
      ".env": save('PORTICO_ADMIN_PASSWORD="mot de passé"\r\nPORT=9\r\n'),
      "portico.config.json": save('{\r\n"hostId": "café"\r\n}'),
    });
    expect(config).toMatchObject({ adminPassword: "mot de passé", port: 9, hostId: "café" });
  },
);

test.each([
  [
    { "portico.config.json": '{\n  "pool": { "max": 1 }\n}' },
    {},
    'portico.config.json:2:13: "pool.max" is not a known key',
  ],
  [{ "portico.config.json": '{\n  "hostId" "a"\n}' }, {}, "portico.config.json:2:12: not valid JSON"],
  [{ "portico.config.json": '{ "api": { "defaultVersion": "one" } }' }, {}, '"api.defaultVersion" must be'],
  [{ ".env": "# fine\nPORT 3000\n" }, {}, ".env:2: "],
  [{ ".env": 'A="two\nlines"\nPORTICO_SECRTE=x\n' }, {}, '.env:3: "PORTICO_SECRTE" is not a known setting'],
  [{}, { PORT: "eighty" }, "PORT must be a whole number"],
])("a mistake is named with its place: %j", async (files, environment, message) => {
  await expect(load(files, environment)).rejects.toThrow(message);
});
