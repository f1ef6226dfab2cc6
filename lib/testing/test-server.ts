import { randomBytes } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describeServers } from "../foundation/data/connection-strings/connection-target";
import { parseConnectionString } from "../foundation/data/connection-strings/parse-connection-string";
import { startEmbeddedPostgres } from "../foundation/data/embedded/embedded-postgres";
import { embeddedString } from "../foundation/data/host-strings";
import { withClient } from "../foundation/data/open-client";

/** A PostgreSQL server on which tests make databases of their own. */
export interface TestServer {
  /** The string of a database that does not exist yet, and that `stop` drops. */
  newDatabase(): string;
  stop(): Promise<void>;
}

/** The server that PORTICO_TEST_DATABASE_URL names, or else a temporary one. */
export async function openTestServer(): Promise<TestServer> {
  const given = process.env.PORTICO_TEST_DATABASE_URL;
  const temporary = given ? undefined : await startTemporaryPostgres();
  const target = parseConnectionString(temporary?.url ?? (given as string));
  const credentials = `${encodeURIComponent(target.user)}:${encodeURIComponent(target.password)}`;
  const names: string[] = [];
  return {
    newDatabase() {
      names.push(`portico_test_${randomBytes(6).toString("hex")}`);
      return `postgres://${credentials}@${describeServers(target)}/${names.at(-1)}?sslmode=${target.sslMode}`;
    },
    async stop() {
      if (temporary) return temporary.stop();
      await withClient(target, async (sql) => {
        for (const name of names) await sql`drop database if exists ${sql.identifier(name)} with (force)`;
      });
    },
  };
}

export async function startTemporaryPostgres(): Promise<{ url: string; stop(): Promise<void> }> {
  const folder = await mkdtemp(join(tmpdir(), "portico-postgres-"));
  // Its data is thrown away, so it need not survive a power cut.
  const server = await startEmbeddedPostgres(folder, ["fsync=off", "max_connections=400"]);
  return {
    url: embeddedString({ ...server.target, database: "postgres" }),
    async stop() {
      await server.stop();
      await rm(folder, { recursive: true, force: true });
    },
  };
}
