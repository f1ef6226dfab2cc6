import { startTemporaryPostgres } from "../lib/testing/test-server";

/** One PostgreSQL for a whole run. Each test makes its own databases on it. */
export default async function setUp() {
  if (process.env.PORTICO_TEST_DATABASE_URL) return undefined;
  const server = await startTemporaryPostgres();
  process.env.PORTICO_TEST_DATABASE_URL = server.url;
  return server.stop;
}
