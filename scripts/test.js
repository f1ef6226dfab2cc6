import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { findBroker } from "./find-broker.js";
import { findPooler } from "./find-pooler.js";
import { obtainChromium } from "./obtain-chromium.js";
import { root } from "./root.js";
import { buildAll } from "./set-up.js";

await buildAll();
await obtainChromium();
rmSync(join(root, "test-results"), { recursive: true, force: true });

function runSuite(report, args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
  const file = join(root, "test-results", report);
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {};
}

const reporters = ["--reporter=default", "--reporter=json", "--outputFile=test-results/unit.json"];
const unit = runSuite("unit.json", ["node_modules/vitest/vitest.mjs", "run", ...reporters]);
const browser = runSuite("browser.json", ["node_modules/@playwright/test/cli.js", "test"]).stats ?? {};

const sum = (...counts) => counts.reduce((total, count = 0) => total + count, 0);
const skipped = sum(unit.numPendingTests, browser.skipped);
if (!findBroker())
  console.log(
    "\nThere is no RabbitMQ, so the tests that need a broker were skipped. Install rabbitmq-server, or set PORTICO_RABBITMQ_SERVER.",
  );
if (!findPooler())
  console.log(
    "\nThere is no PgBouncer, so the tests that need it were skipped. Install pgbouncer, or set PORTICO_PGBOUNCER.",
  );
console.log(
  `\n${sum(unit.numPassedTests, browser.expected)} passed, ${sum(unit.numFailedTests, browser.unexpected)} failed, ${skipped} skipped`,
);
