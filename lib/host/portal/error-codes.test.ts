import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { format } from "prettier";
import { expect, onTestFinished, test } from "vitest";
import { startProxy } from "../../../test-support/free-port";
import { sqlModule } from "../../../test-support/make-module";
import { startHarness } from "../../../test-support/start-harness";
import { statuses } from "../../features/api/problem";
import { portalRoot } from "../../foundation/base/portal-package";

const lib = join(portalRoot, "lib");
const sources = readdirSync(lib, { recursive: true }).filter((name: string) =>
  /(?<!\.test)\.tsx?$/.test(name),
) as string[];

const declared = [];
for (const file of sources.filter((name) => /(\/|common-)errors\.ts$/.test(name))) {
  for (const group of Object.values(await import(join(lib, file))))
    for (const [code, { declaration }] of Object.entries(group))
      declared.push({ code, file, ...declaration });
}

test("each code is declared once, and no other place makes an error", () => {
  const codes = declared.map(({ code }) => code);
  expect(codes.filter((code, index) => codes.indexOf(code) !== index)).toEqual([]);
  expect(
    sources.filter((name) => readFileSync(join(lib, name), "utf8").includes("new PorticoError(")).sort(),
  ).toEqual([
    // Passes on another portal's error.
    "features/integration/call-remote.ts",
    "sdk/declare-errors.ts",
    "sdk/portico-error.ts",
  ]);
});

test("the manual lists every code. After a change, run: npx vitest run error-codes -u", async () => {
  const isOfCommands = ({ file }) =>
    /^(host|toolchain|kernel\/errors|foundation\/(config|data\/(embedded|isolation|migrations)))/.test(file);
  const retryOf = ({ retry }) =>
    typeof retry === "object" ? `After ${retry.afterSeconds} s` : retry === "yes" ? "Yes" : "No";
  const sorted = declared.toSorted((a, b) => a.code.localeCompare(b.code));
  const ofApi = sorted
    .filter((each) => !isOfCommands(each))
    .map(
      (each) =>
        `| \`${each.code}\` | ${each.status ?? statuses[each.kind]} | ${retryOf(each)} | ${each.meaning}${each.textForTenants ? " †" : ""} |`,
    );
  const ofCommands = sorted
    .filter(isOfCommands)
    .map((each) => `| \`${each.code}\` | ${retryOf(each)} | ${each.meaning} |`);
  const file = join(portalRoot, "docs", "errors.md");
  const [intro] = readFileSync(file, "utf8").split("## ");
  const page = `${intro}## From the API and from actions\n\n| Code | Status | Retry | Meaning |\n|-|-|-|-|\n${ofApi.join("\n")}
\n## From commands and at the start\n\n| Code | Retry | Meaning |\n|-|-|-|\n${ofCommands.join("\n")}\n`;
  await expect(await format(page, { parser: "markdown" })).toMatchFileSnapshot(file);
});

test("only the host is told which server does not answer", async () => {
  const harness = await startHarness();
  const proxy = await startProxy(harness.server.newDatabase());
  onTestFinished(proxy.close);
  await harness.restart({ env: { ConnectionStrings__Notes: proxy.url } });
  await harness.install(await sqlModule("notes", { connection: "Notes" }));
  await harness.createTenant("Acme");
  await harness.settle();
  const callers = [await harness.as(), await harness.as({ tenant: "Acme" })];
  proxy.set("cut");
  const write = async (caller) => (await caller.api("/api/notes/sql", { body: { text: "select 1" } })).body;
  const { host: address } = new URL(proxy.url);
  await expect.poll(async () => (await write(callers[0])).detail).toContain(address);
  const refused = await write(callers[1]);
  expect(refused).toMatchObject({ status: 503, code: "DatabaseUnreachable" });
  expect(harness.logged.filter((line) => line.includes(refused.requestId)).join()).toContain(address);
  const trail = (await callers[1].api("/api/portico/audit")).body;
  expect([trail.items[0].error, JSON.stringify([refused, trail]).includes(address)]).toEqual([
    refused.detail,
    false,
  ]);
});
