import { join } from "node:path";
import type { Cipher } from "../base/cipher";
import { errorCode } from "../base/describe-error";
import { readIfPresent } from "../base/files";
import { findSecret } from "../config/data-folder";
import type { Config } from "../config/load-config";
import { connectionFailure } from "../data/connection-failure";
import { parseConnectionString } from "../data/connection-strings/parse-connection-string";
import { findEmbeddedPostgres } from "../data/embedded/embedded-postgres";
import { type HostDatabase, openHostDatabase } from "../data/host-database";
import { openCipher } from "../data/open-cipher";
import { Marketplace } from "../modules/marketplace";
import { listLiveNodes } from "../modules/nodes";
import { PorticoError } from "../sdk/portico-error";
import { readHostStrings } from "../tenancy/connections/host-strings";

/** A command's way into a running portal: its database. No module is loaded. */
export interface PortalConnection extends HostDatabase {
  readonly config: Config;
  readonly marketplace: Marketplace;
  /** Throws unless a node is running, and returns the address of one. */
  requireNode(): Promise<string>;
  cipher(): Promise<Cipher>;
  close(): Promise<void>;
}

export async function connectPortal(config: Config): Promise<PortalConnection> {
  const notRunning = (): PorticoError =>
    new PorticoError(
      "unavailable",
      "PortalNotRunning",
      `No portal is running on ${config.connectionStrings.has("default") ? "this database" : `the data folder ${config.dataDir}`}. Start one, or set PORTICO_DATA_DIR or DATABASE_URL to those of the one you mean.`,
    );
  const text = readHostStrings(config).get("default");
  const target = text ? parseConnectionString(text) : await findEmbeddedPostgres(config.dataDir);
  if (!target) throw notRunning();
  const host = openHostDatabase(target);
  const close = (): Promise<void> => host.sql.end({ timeout: 1 });
  await listLiveNodes(host.db).catch(async (error: unknown) => {
    await close();
    throw errorCode(error) === "42P01" ? notRunning() : connectionFailure(error, target);
  });
  return {
    ...host,
    config,
    marketplace: new Marketplace(host.db, config),
    async requireNode() {
      const ownId = (await readIfPresent(join(config.dataDir, "node-id")))?.toString().trim();
      const nodes = await listLiveNodes(host.db);
      const node = nodes.find(({ id }) => id === ownId) ?? nodes[0];
      if (!node) throw notRunning();
      return node.url;
    },
    cipher: async () =>
      openCipher(host.db, (await findSecret(config)) ?? "", config.previousSecret, "command"),
    close,
  };
}
