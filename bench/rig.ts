import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { PortalProcess } from "../e2e/support/portal-process";
import { parseConnectionString } from "../lib/foundation/data/connection-strings/parse-connection-string";
import { startEmbeddedPostgres } from "../lib/foundation/data/embedded/embedded-postgres";
import { embeddedString } from "../lib/foundation/data/host-strings";
import { withClient } from "../lib/foundation/data/open-client";

export type Report = (work: string, result: string) => void;

/** A PostgreSQL with its usual settings, fsync included, and the portals that a benchmark starts on it. */
export async function createRig() {
  const folder = await mkdtemp(join(tmpdir(), "portico-bench-"));
  const postgres = await startEmbeddedPostgres(folder);
  const portals: PortalProcess[] = [];
  let databases = 0;
  const newDatabase = (): string => embeddedString({ ...postgres.target, database: `bench_${databases++}` });

  async function startPortal(
    options: { env?: Record<string, string>; command?: string; config?: object } = {},
  ) {
    const url = newDatabase();
    const config = { api: { requestsPerMinute: 100_000_000 }, ...options.config };
    const portal = await (
      await PortalProcess.create({ ...options, config, env: { DATABASE_URL: url, ...options.env } })
    ).start();
    portals.push(portal);
    const api = await portal.client();
    const headers = { authorization: `Bearer ${api.token}` };
    /** Through the management API, so that no command's start-up is counted. */
    async function install(archive: Buffer): Promise<void> {
      const body = new FormData();
      body.set("file", new Blob([new Uint8Array(archive)]), "module.tgz");
      const { id, version } = await (
        await fetch(`${portal.url}/api/portico/packages`, { method: "POST", body, headers })
      ).json();
      let { body: operation } = await api(`/api/portico/modules/${id}/operations`, {
        kind: "install",
        version,
        allowUnsigned: true,
      });
      for (; operation.status !== "succeeded"; await sleep(5)) {
        if (operation.error || operation.detail) throw new Error(operation.error ?? operation.detail);
        operation = (await api(`/api/portico/operations/${operation.id}`)).body;
      }
    }
    const sql = (text: string) => withClient(parseConnectionString(url), (client) => client.unsafe(text));
    return { portal, api, headers, install, sql, databaseUrl: url };
  }

  const stopPortals = () => Promise.all(portals.splice(0).map((portal) => portal.remove()));
  async function stop(): Promise<void> {
    await stopPortals();
    await postgres.stop();
    await rm(folder, { recursive: true });
  }
  return { folder, newDatabase, startPortal, stopPortals, stop };
}

export type Rig = Awaited<ReturnType<typeof createRig>>;

export const fillProducts = `set portico.history = 'off';
  insert into mod_catalog.products (tenant_id, name, stock_count)
  select '00000000-0000-0000-0000-000000000000', 'Product ' || n, n from generate_series(1, 10000) n`;

export const round = (value: number): string => Math.round(value).toLocaleString("en");
export const ratio = (a: number, b: number): string => (a / b).toFixed(2);
