import type { ConnectionTarget } from "../../foundation/data/connection-strings/connection-target";
import { receiptsTable } from "../../foundation/data/migrations/support-migrations";
import type { Work } from "../../kernel/execution/work";
import { moduleSchemaName } from "../../sdk/database-names";
import { portalModuleId } from "../../sdk/names";
import type { DatabaseOf } from "./provisioner";

export interface ReceiptsOptions {
  readonly hostTarget: ConnectionTarget;
  readonly databaseOf: DatabaseOf;
}

const pruneOneIn = 50;

/**
 * Makes work happen once. A receipt is written in the module's own transaction, so it exists exactly
 * when the work's effect does. A module without a database keeps its receipts in the host's.
 */
export class Receipts {
  constructor(private readonly options: ReceiptsOptions) {}

  /** Returns undefined if the caller got the claim and should do the work. Waits for a concurrent claim to end. */
  async claim(
    work: Work,
    moduleId: string,
    key: string,
    keepSeconds: number,
  ): Promise<{ value: string | null } | undefined> {
    const claimed = await this.run(
      work,
      moduleId,
      (table) => `insert into ${table} as r (key, expires_at) values ($1, now() + make_interval(secs => $2))
        on conflict (tenant_id, key) do update set value = null, expires_at = excluded.expires_at where r.expires_at < now()
        returning key`,
      [key, keepSeconds],
    );
    if (claimed.length === 0)
      return (
        await this.run(work, moduleId, (table) => `select value from ${table} where key = $1`, [key])
      )[0];
    // Row-level security lets only a tenant's own work see its rows, so that is where they are pruned.
    if (Math.random() * pruneOneIn < 1) {
      const prune = (table: string): string =>
        `delete from ${table} where key in (select key from ${table} where expires_at < now() limit 500 for update skip locked)`;
      await this.run(work, moduleId, prune, []);
    }
    return undefined;
  }

  async keep(work: Work, moduleId: string, key: string, value: string): Promise<void> {
    await this.run(work, moduleId, (table) => `update ${table} set value = $2 where key = $1`, [key, value]);
  }

  private async run(
    work: Work,
    moduleId: string,
    text: (table: string) => string,
    params: unknown[],
  ): Promise<{ value: string | null }[]> {
    const module = work.generation.modules.get(moduleId);
    const target = module?.database ? await this.options.databaseOf(work, module) : this.options.hostTarget;
    const table = `${moduleSchemaName(module?.database ? module.id : portalModuleId)}.${receiptsTable}`;
    return (await work.unit.execute(target, { text: text(table), params })) as {
      value: string | null;
    }[];
  }
}
