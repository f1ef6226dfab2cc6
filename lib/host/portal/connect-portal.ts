import { join } from "node:path";
import { Marketplace } from "../../features/marketplace";
import type { Cipher } from "../../foundation/base/cipher";
import { errorCode } from "../../foundation/base/describe-error";
import { readIfPresent } from "../../foundation/base/files";
import { findSecret } from "../../foundation/config/data-folder";
import type { Config } from "../../foundation/config/load-config";
import { connectionFailure } from "../../foundation/data/connection-failure";
import { parseConnectionString } from "../../foundation/data/connection-strings/parse-connection-string";
import { findEmbeddedPostgres } from "../../foundation/data/embedded/embedded-postgres";
import { type HostDatabase, openHostDatabase } from "../../foundation/data/host-database";
import { readHostStrings } from "../../foundation/data/host-strings";
import { openCipher } from "../../foundation/data/open-cipher";
import { listLiveNodes } from "../../kernel/modules/nodes";
import type { PorticoError } from "../../sdk/portico-error";
import { portalErrors } from "./errors";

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
    portalErrors.PortalNotRunning(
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
