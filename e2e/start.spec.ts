import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { commandLineOf } from "../lib/foundation/base/command-line-of";
import { freePort } from "../test-support/free-port";
import { expect, test } from "./support/fixtures";
import * as ui from "./support/ui";

test("with no settings it makes its own database and administrator, stops cleanly and recovers from a kill", async ({
  createPortal,
  page,
}) => {
  const portal = await (
    await createPortal({ env: { DATABASE_URL: undefined, PORTICO_ADMIN_PASSWORD: undefined } })
  ).start();
  const [, password] = /Password: (\S+)/.exec(portal.output);
  const postgresPid = async () =>
    Number.parseInt(await readFile(join(portal.dataDir, "postgres/data/postmaster.pid"), "utf8"), 10);
  await portal.cli("module", "install", "catalog");
  const api = await portal.client();
  await api("/api/catalog/products", { name: "Survivor" });
  expect([
    (await fetch(`${portal.url}/healthz`)).status,
    (await fetch(`${portal.url}/readyz`)).status,
  ]).toEqual([200, 200]);
  expect((await portal.tryCli(["start"])).stderr).toContain("is using the data folder");

  await portal.restart("SIGKILL");
  await portal.stop("SIGKILL");
  process.kill(await postgresPid(), "SIGKILL");
  await portal.start();
  expect((await api("/api/catalog/products")).body.total).toBe(1);
  expect(portal.output.split(password)).toHaveLength(2);
  await ui.signIn(page, portal.url, { password });

  const pid = await postgresPid();
  expect(await portal.stop("SIGINT")).toBe(0);
  await expect.poll(() => commandLineOf(pid)).toBe("");
  expect(await portal.tryCli(["module", "list"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("No portal is running"),
  });
});

test("a start that fails says why", async ({ createPortal, portal }) => {
  const failure = async (options) => (await createPortal(options)).start().catch((error) => error.message);
  expect(await failure({ env: { PORT: new URL(portal.url).port } })).toMatch(
    /Exited with 1:.*another program is using that port/s,
  );
  expect(await failure({ env: { ConnectionStrings__Catalog: "mysql://a:secret@h/d" } })).toMatch(
    /ConnectionStrings__Catalog: .*PostgreSQL is needed/,
  );
  expect(
    await failure({ config: { databases: { A: { connections: ["X"] }, B: { connections: ["x"] } } } }),
  ).toContain('"A" and "B"');
  const unreachable = await failure({
    env: { DATABASE_URL: `postgres://app:secret@127.0.0.1:${await freePort()}/portal` },
  });
  expect(unreachable.match(/Nothing listens at/g)).toHaveLength(3);
  expect(unreachable).not.toContain("secret");
});

test("commands print JSON, and exit non-zero with the cause", async ({ portal }) => {
  expect(await portal.cli("module", "install", "catalog@^1")).toMatchObject({
    status: "succeeded",
    toVersion: "1.1.0",
  });
  const failures = [
    [["module", "install", "nothing"], "the marketplace has no such module"],
    [["module", "install", "./nothing.tgz"], "Cannot read ./nothing.tgz"],
    [["module", "install", await portal.save("text.tgz", "text")], "not an archive"],
    [["module", "rollback", "catalog"], "no earlier version"],
    [["module", "disable", "identity"], "system module"],
    [["module", "disable", "catalog", "--tenant", "nobody"], 'There is no tenant "nobody"'],
    [["tenant", "create", " "], "name: This is required."],
  ] as const;
  for (const [args, cause] of failures)
    expect(await portal.tryCli([...args])).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringContaining(cause),
    });
  for (const command of ["update", "repair", "disable", "enable", "uninstall"])
    expect((await portal.cli("module", command, "catalog")).status).toBe("succeeded");
  expect((await portal.cli("module", "list")).map(({ id }) => id)).not.toContain("catalog");
});
