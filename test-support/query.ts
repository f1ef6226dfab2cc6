import { parseConnectionString } from "../lib/foundation/data/connection-strings/parse-connection-string";
import { withClient } from "../lib/foundation/data/open-client";

export function query(url: string, text: string) {
  return withClient(parseConnectionString(url), async (sql) => [...(await sql.unsafe(text))]);
}
