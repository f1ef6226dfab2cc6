import { execFileSync, spawnSync } from "node:child_process";
import { mkdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { portalRoot } from "../lib/foundation/base/portal-package";
import { sqlModule, writeFiles } from "../test-support/make-module";
import { expect, test } from "./support/fixtures";
import * as ui from "./support/ui";

const releases: { version: string; commit: string }[] = JSON.parse(
  await readFile(join(portalRoot, "e2e", "releases.json"), "utf8"),
);

const git = (...args: string[]) => execFileSync("git", args, { cwd: portalRoot, maxBuffer: 2 ** 28 });

/** That commit's command, migrations and bundled modules, around today's pages, which are not what is being tested. */
async function buildRelease(commit: string) {
  // Below the checkout, so that it finds node_modules.
  const folder = join(portalRoot, "test-results", `release-${commit}`);
  await rm(folder, { recursive: true, force: true });
  await mkdir(folder, { recursive: true });
  execFileSync("tar", ["-x", "-C", folder], { input: git("archive", commit) });
  await writeFiles(folder, {
    "make.js": 'await (await import("./scripts/build-command.js")).buildCommand();',
  });
  execFileSync(process.execPath, ["make.js"], { cwd: folder });
  execFileSync("ln", ["-s", join(portalRoot, ".next"), join(folder, ".next")]);
  return folder;
}

for (const { version, commit } of releases) {
  const isAbsent = spawnSync("git", ["cat-file", "-e", commit], { cwd: portalRoot }).status !== 0;

  test(`migrations that ${version} released are unchanged`, () => {
    test.skip(isAbsent, "This copy lacks the history");
    expect(
      String(
        git(
          "diff",
          "--name-only",
          "--diff-filter=MDR",
          commit,
          "--",
          "drizzle/*.sql",
          "modules/*/migrations/*.sql",
        ),
      ),
    ).toBe("");
  });

  test(`a data folder and a built module of ${version} work today`, async ({
    createPortal,
    postgres,
    page,
  }) => {
    test.skip(isAbsent, "This copy lacks the history");
    const release = await buildRelease(commit);
    const old = await (
      await createPortal({ command: join(release, "dist", "cli.js"), env: { DATABASE_URL: undefined } })
    ).start();
    const { folder } = await old.cli("module", "new", "legacy");
    await old.cli("module", "install", (await old.cli("module", "pack", folder)).file, "--allow-unsigned");
    for (const id of ["ordering", "workflows"]) await old.cli("module", "install", id);
    await old.cli("tenant", "create", "Acme");
    await old.cli("tenant", "connection", "set", "Acme", postgres.newDatabase());
    const before = await old.client("Acme");
    const productId = (await before("/api/catalog/products", { name: "Heirloom", stockCount: 3 })).body.id;
    const definition = {
      trigger: { type: "manual" },
      start: "a",
      steps: [{ id: "a", type: "approval", settings: { question: "Still there?" } }],
    };
    const { id } = (await before("/api/workflows/workflows", { name: "Old", definition })).body;
    await before(`/api/workflows/workflows/${id}/publish`, {});
    await before(`/api/workflows/workflows/${id}/runs`, {});
    await old.stop();

    const today = await (
      await createPortal({ env: { DATABASE_URL: undefined, PORTICO_DATA_DIR: old.dataDir } })
    ).start();
    const after = today.clientFor(before.token);
    expect((await after("/api/ordering/orders", { customerName: "Ada", productId })).body.productName).toBe(
      "Heirloom",
    );
    await expect
      .poll(async () => (await after(`/api/catalog/products/${productId}`)).body.stockCount)
      .toBe(2);
    await expect
      .poll(async () => (await after("/api/workflows/approvals")).body.items)
      .toMatchObject([{ question: "Still there?" }]);
    expect((await after("/api/portico/audit?search=createProduct")).body.total).toBe(1);
    await ui.signIn(page, today.url);
    await ui.open(page, `${today.url}/m/legacy`);
    await page.getByLabel("Note", { exact: true }).fill("Written today");
    await expect(page.getByText("13 of 200 characters")).toBeVisible();
    await ui.button(page, "Add note").click();
    await expect(page.getByRole("cell", { name: "Written today" })).toBeVisible();
    await page.close();
    await today.stop();
  });

  if (version !== "0.1.0") continue;
  test("what 0.1.0 left open or misplaced is mended, and its untidy packages go on installing", async ({
    createPortal,
    postgres,
  }) => {
    test.skip(isAbsent, "This copy lacks the history");
    const old = await (
      await createPortal({ command: join(await buildRelease(commit), "dist", "cli.js") })
    ).start();
    const untidy = {
      "0002_extension":
        "create extension citext; alter table notes add email mod_notes.citext default 'Ada@x'",
      "0003_wrapped": "BEGIN; alter table notes add n int; COMMIT;",
    };
    await old.install(await sqlModule("notes", { migrations: untidy }));
    const tokens = new Map<string, string>();
    const run = async (portal, tenant: string, text: string, module = "notes") =>
      (await portal.clientFor(tokens.get(tenant))(`/api/${module}/sql`, { text })).body;
    for (const name of ["Acme", "Beta"]) {
      await old.cli("tenant", "create", name);
      tokens.set(name, (await old.client(name)).token);
      await run(old, name, `insert into mod_notes.notes (text) values ('${name}')`);
    }
    const migrations = { ...untidy, "0004_index": "commit; create index concurrently i on notes (n);" };
    await expect(old.install(await sqlModule("notes", { version: "1.1.0", migrations }))).rejects.toThrow(
      "0004_index",
    );
    expect(await run(old, "Acme", "select text from mod_notes.notes")).toHaveLength(2);
    const hostToken = (await old.client()).token;
    await old.stop();

    const today = await (await createPortal({ env: { ...old.env, PORTICO_DATA_DIR: old.dataDir } })).start();
    const own = "select text from mod_notes.notes where email = 'ada@X'";
    expect(await run(today, "Acme", own)).toEqual([{ text: "Acme" }]);
    expect((await today.clientFor(hostToken)("/api/portico/migrations")).body.repairs).toMatchObject([
      { moduleId: "notes", tables: ["__receipts", "notes"] },
    ]);
    const cli = async (...args: string[]) =>
      expect(await today.tryCli(args, { env: { PORTICO_DATA_DIR: old.dataDir } })).toMatchObject({ code: 0 });
    await cli("module", "install", "notes@1.1.0", "--allow-unsigned");
    const second = await sqlModule("second", {
      migrations: { "0002_x": "create extension citext; alter table notes add c citext" },
    });
    await cli("module", "install", await today.save("second.tgz", second), "--allow-unsigned");
    expect(await run(today, "Acme", "select 'a'::citext = 'A' as same", "second")).toEqual([{ same: true }]);
    await cli("tenant", "connection", "set", "Beta", postgres.newDatabase(), "--move-data");
    expect(await run(today, "Beta", own)).toEqual([{ text: "Beta" }]);
    await today.stop();
  });
}
