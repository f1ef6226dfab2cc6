import { execFileSync, spawnSync } from "node:child_process";
import { mkdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { portalRoot } from "../lib/base/portal-package";
import { writeFiles } from "../test-support/make-module";
import { button, expect, open, signIn, test } from "./support/fixtures";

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
    await signIn(page, today.url);
    await open(page, `${today.url}/m/legacy`);
    await page.getByLabel("Note", { exact: true }).fill("Written today");
    await expect(page.getByText("13 of 200 characters")).toBeVisible();
    await button(page, "Add note").click();
    await expect(page.getByRole("cell", { name: "Written today" })).toBeVisible();
    await page.close();
    await today.stop();
  });
}
