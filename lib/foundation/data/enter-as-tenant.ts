import { tenantSetting } from "../../sdk/database-names";
import type { SessionFacts } from "./connection-pool";
import { pinSettings } from "./pinned-settings";
import type { Statement } from "./statement";

export interface Entry {
  readonly tenantId: string;
  readonly searchPath: string | undefined;
  /** Who is behind the work, as JSON for the history triggers. Work without one can only read. */
  readonly actor?: string;
}

const common = `select set_config('role', $1, true), set_config('${tenantSetting}', $2, true), set_config('search_path', $3, true), ${pinSettings("$4")}`;
const toRead = `${common}, set_config('transaction_read_only', 'on', true)`;
const toWrite = `${common}, set_config('portico.actor', $5, true)`;

/** Opens a tenant's work. All of it lasts for this transaction only, so nothing is left on the connection. */
export function enterAsTenant(
  { role, timeZone }: SessionFacts,
  { tenantId, searchPath = "public", actor }: Entry,
): Statement {
  const params = [role, tenantId, searchPath, timeZone];
  return actor === undefined ? { text: toRead, params } : { text: toWrite, params: [...params, actor] };
}
