import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { appendFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { notesModule } from "../e2e/support/notes-module";
import { sessionCookie } from "../e2e/support/session-cookie";
import { portalRoot } from "../lib/foundation/base/portal-package";
import { getter, makeModule } from "../test-support/make-module";
import { loadUntil, median, timed } from "./load";
import { type Report, type Rig, round } from "./rig";

const small = (id: string, version = "1.0.0") =>
  makeModule({ id, version, component: `apis: [${getter("/version", `async () => "${version}"`)}]` });

export async function lifecycle(rig: Rig, report: Report): Promise<void> {
  const { portal, api, install, databaseUrl } = await rig.startPortal({ env: { PORTICO_SECRET: "bench" } });
  await portal.cli("module", "install", "catalog");
  const starts: number[] = [];
  for (let run = 0; run < 5; run++) {
    await portal.stop();
    starts.push(await timed(() => portal.start().then(() => api("/api/catalog/products"))));
  }
  report("Start to first answer", `${round(median(starts))} ms`);
  const cookie = await sessionCookie(portal.url);
  for (const path of ["/", "/m/catalog"])
    await (await fetch(portal.url + path, { headers: { cookie } })).text();
  await sleep(30_000);
  report(
    "Memory when idle, after a sign-in and two pages",
    `${round(Number(execFileSync("ps", ["-o", "rss=", "-p", String(portal.child?.pid)])) / 1024)} MB`,
  );

  const installs: number[] = [];
  for (let run = 0; run < 7; run++) {
    const archive = await small(`small-${run}`);
    installs.push(await timed(() => install(archive).then(() => api(`/api/small-${run}/version`))));
  }
  report("Install a small module until it answers", `${round(median(installs))} ms`);

  const peer = await rig.startPortal({ env: { PORTICO_SECRET: "bench", DATABASE_URL: databaseUrl } });
  const lags: number[] = [];
  for (let run = 1; run <= 7; run++) {
    await install(await small("small-0", `1.${run}.0`));
    const onBoth = async () =>
      (await Promise.all([api, peer.api].map((each) => each("/api/small-0/version")))).every(
        ({ body }) => body === `1.${run}.0`,
      );
    lags.push(
      await timed(async () => {
        for (let tries = 0; tries < 5000 && !(await onBoth()); tries++) await sleep(2);
      }),
    );
  }
  report("An update reaches a second node", `${round(Math.max(...lags))} ms at most`);

  const { folder } = await portal.cli("module", "new", "live");
  const dev = spawn(process.execPath, [join(portalRoot, "dist/cli.js"), "module", "dev"], {
    cwd: folder,
    env: { ...portal.env, PORTICO_DATA_DIR: portal.dataDir },
  });
  await once(dev.stderr, "data");
  const saves: number[] = [];
  for (let run = 0; run < 5; run++)
    saves.push(
      await timed(() =>
        appendFile(join(folder, "src/notes-page.tsx"), "\n").then(() => once(dev.stderr, "data")),
      ),
    );
  dev.kill();
  report("`module dev`, from a save to the swap", `${round(median(saves))} ms`);
}

export async function updates(rig: Rig, report: Report): Promise<void> {
  const { portal, api, headers, install } = await rig.startPortal({ env: { NODE_OPTIONS: "--expose-gc" } });
  const probe =
    "async () => { for (let n = 0; n < 4; n++) { gc(); await new Promise((done) => setTimeout(done, 200)); } return process.memoryUsage().heapUsed; }";
  await install(await makeModule({ id: "probe", component: `apis: [${getter("/heap", probe)}]` }));
  const archives: Buffer[] = [];
  for (let number = 0; number <= 300; number++) archives.push(await notesModule(`1.${number}.0`));
  const cookie = await sessionCookie(portal.url);
  await install(archives.shift() as Buffer);
  const updating = (async () => {
    for (const archive of archives.splice(0, 100)) await install(archive);
  })();
  const loads = await Promise.all([
    loadUntil({ url: `${portal.url}/api/notes/count`, headers }, 4, updating),
    loadUntil({ url: `${portal.url}/m/notes`, headers: { cookie } }, 1, updating),
  ]);
  await updating;
  report(
    "Requests to a module's API and page that fail during 100 updates of it",
    `${loads[0].failed + loads[1].failed} of ${round(loads[0].answered + loads[1].answered)}`,
  );

  const heap = async (): Promise<number> => (await api("/api/probe/heap")).body / 2 ** 20;
  const before = await heap();
  for (const archive of archives) {
    await install(archive);
    await (await fetch(`${portal.url}/m/notes`, { headers: { cookie } })).text();
  }
  const after = await heap();
  report(
    "Heap after 200 more updates, each rendered",
    `${before.toFixed(1)} → ${after.toFixed(1)} MB (${((100 * (after - before)) / before).toFixed(1)}%)`,
  );
}
