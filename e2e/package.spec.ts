import { mkdir, mkdtemp, readdir, rm, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { portalRoot } from "../lib/foundation/base/portal-package";
import { expect, test } from "./support/fixtures";
import { runProgram } from "./support/run-program";
import * as ui from "./support/ui";

const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|command|config_(local_prefix|allow))/.test(name),
  ),
);
const run = (command: string, args: string[], cwd: string) => runProgram(command, args, { cwd, env });

async function changedSince(folder: string, time: number) {
  const names = await readdir(folder, { recursive: true });
  const times = await Promise.all(names.map(async (name) => (await stat(join(folder, name))).mtimeMs));
  return names.filter((_, index) => times[index] > time);
}

const usage = `import { defineComponent } from "portico-portal/sdk";
import { startTestPortal } from "portico-portal/testing";
import { Button } from "portico-portal/ui";
// @ts-expect-error a component needs an id
defineComponent({});
// @ts-expect-error there is no such variant
export const button = () => Button({ variant: "loud" });
// @ts-expect-error the modules are required
export const portal = () => startTestPortal({});
`;

// The git URL builds the whole portal again, which takes minutes. PORTICO_TEST_GIT=1 asks for it.
for (const source of process.env.PORTICO_TEST_GIT ? ["tarball", "git URL"] : ["tarball"]) {
  test(`installed from a ${source} in an empty folder, the package serves Catalog, has types, and leaves node_modules alone`, async ({
    createPortal,
    page,
  }) => {
    test.setTimeout(600_000);
    const folder = await mkdtemp(join(tmpdir(), "portico-package-"));
    try {
      const app = join(folder, "app");
      await mkdir(app);
      await writeFile(join(app, "package.json"), '{"type": "module", "scarfSettings": {"enabled": false}}');
      const pack = async () =>
        join(
          folder,
          JSON.parse(
            (await run("npm", ["pack", "--json", "--pack-destination", folder], portalRoot)).stdout,
          )[0].filename,
        );
      // Without install scripts, as cautious people and newer versions of npm have it.
      const what = source === "tarball" ? [await pack(), "--ignore-scripts"] : [`git+file://${portalRoot}`];
      await run("npm", ["install", ...what, "--no-audit", "--no-fund", "--prefer-offline"], app);
      const installedAt = Date.now();

      const portal = await (
        await createPortal({
          command: join(app, "node_modules/.bin/portico"),
          env: { DATABASE_URL: undefined },
        })
      ).start();
      await portal.cli("module", "install", "catalog");
      await ui.signIn(page, portal.url);
      await ui.follow(page, "Products");
      await expect(page.getByText("No products yet")).toBeVisible();
      // A static route is what Next would cache on disk.
      expect(await (await fetch(`${portal.url}/icon.svg`)).text()).toContain("<svg");

      await writeFile(join(app, "use.ts"), usage);
      await writeFile(join(app, "use.js"), usage);
      await run(process.execPath, ["use.js"], app);
      await run(
        process.execPath,
        [
          "node_modules/typescript/bin/tsc",
          "--strict",
          "--noEmit",
          "--skipLibCheck",
          "--module",
          "nodenext",
          "use.ts",
        ],
        app,
      );
      const { folder: module } = await portal.cli("module", "new", join(app, "mine"));
      await run("npm", ["test"], module);
      await run("npm", ["run", "check"], module);
      await page.close();
      await portal.stop();
      expect(await changedSince(join(app, "node_modules"), installedAt)).toEqual([]);
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  });
}
