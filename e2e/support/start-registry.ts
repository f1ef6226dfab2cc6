import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { portalRoot } from "../../lib/foundation/base/portal-package";
import { freePort } from "../../test-support/free-port";

/** A real Verdaccio on loopback, with no uplink, which answers only to its one user. */
export async function startRegistry() {
  const folder = await mkdtemp(join(tmpdir(), "portico-registry-"));
  const url = `http://127.0.0.1:${await freePort()}`;
  const config = {
    storage: "./storage",
    auth: { htpasswd: { file: "./users" } },
    uplinks: {},
    packages: { "**": { access: "$authenticated", publish: "$authenticated" } },
    web: { enable: false },
    log: { type: "stdout", level: "error" },
  };
  await writeFile(join(folder, "config.yaml"), JSON.stringify(config));
  const child = spawn(
    process.execPath,
    [join(portalRoot, "node_modules/verdaccio/bin/verdaccio"), "--config", "config.yaml", "--listen", url],
    { cwd: folder, stdio: "ignore" },
  );
  await expect
    .poll(() => fetch(`${url}/-/ping`).then(({ status }) => status, String), { timeout: 60_000 })
    .toBe(200);
  const body = JSON.stringify({ name: "author", password: "a password" });
  const { token } = await (
    await fetch(`${url}/-/user/org.couchdb.user:author`, {
      method: "PUT",
      body,
      headers: { "content-type": "application/json" },
    })
  ).json();
  async function stop() {
    if (child.kill("SIGKILL")) await once(child, "exit");
    await rm(folder, { recursive: true, force: true });
  }
  return { url, token, stop };
}
