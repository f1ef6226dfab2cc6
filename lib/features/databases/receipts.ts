import type { ConnectionTarget } from "../../foundation/data/connection-strings/connection-target";
import { receiptsTable } from "../../foundation/data/migrations/support-migrations";
import type { Executor } from "../../kernel/execution/executor";
import type { Work } from "../../kernel/execution/work";
import { moduleSchemaName } from "../../sdk/database-names";
import { portalModuleId } from "../../sdk/names";
import { databaseErrors } from "./errors";
import type { DatabaseOf } from "./provisioner";

export interface ReceiptsOptions {
  readonly hostTarget: ConnectionTarget;
  readonly databaseOf: DatabaseOf;
  readonly executor: Executor;
}

export interface Receipt {
  readonly moduleId: string;
  readonly key: string;
  readonly keepSeconds: number;
  /** For how long a duplicate is refused while the first is in `callOutside`. By default it runs too. */
  readonly holdSeconds?: number;
}

type Value = string | null;

const pruneOneIn = 50;

/** The value of a receipt whose work has committed a part, to call the outside. */
const unfinished = "unfinished";

const expiry = "now() + make_interval(secs => $2)";

/**
 * Makes work happen once. A receipt is written in the module's own transaction, so it exists exactly
 * when the work's effect does. A module without a database keeps its receipts in the host's.
 */
export class Receipts {
  constructor(private readonly options: ReceiptsOptions) {}

  /** Runs `task` and keeps its value, or gives the value that was kept. Waits for a concurrent one to end. */
  async once(
    work: Work,
    receipt: Receipt,
    task: () => Promise<Value>,
  ): Promise<{ value: Value; isReplay: boolean }> {
    const { moduleId, key, holdSeconds = 0 } = receipt;
    const earlier = await this.claim(work, receipt);
    if (earlier?.value === unfinished) throw databaseErrors.WorkUnderWay();
    if (earlier) return { value: earlier.value, isReplay: true };

    let held: Promise<unknown> | undefined;
    const hold = async (): Promise<void> => {
      held ??= this.run(
        work,
        moduleId,
        (table) => `update ${table} set value = $3, expires_at = ${expiry} where key = $1`,
        [key, holdSeconds, unfinished],
      );
      await held;
    };
    work.beforeCallOutside.add(hold);
    try {
      const value = await task();
      if (held) await this.finish(work, receipt, value);
      else if (value !== null)
        await this.run(work, moduleId, (table) => `update ${table} set value = $2 where key = $1`, [
          key,
          value,
        ]);
      return { value, isReplay: false };
    } catch (error) {
      if (held && holdSeconds > 0) await this.release(work, receipt);
      throw error;
    } finally {
      work.beforeCallOutside.delete(hold);
    }
  }

  private async claim(
    work: Work,
    { moduleId, key, keepSeconds }: Receipt,
  ): Promise<{ value: Value } | undefined> {
    const claimed = await this.run(
      work,
      moduleId,
      (table) => `insert into ${table} as r (key, expires_at) values ($1, ${expiry})
        on conflict (tenant_id, key) do update set value = null, expires_at = excluded.expires_at where r.expires_at < clock_timestamp()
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

  /** If a duplicate has finished meanwhile, this one's last part has to roll back. */
  private async finish(work: Work, { moduleId, key, keepSeconds }: Receipt, value: Value): Promise<void> {
    const finished = await this.run(
      work,
      moduleId,
      (table) => `insert into ${table} as r (key, expires_at, value) values ($1, ${expiry}, $3)
        on conflict (tenant_id, key) do update set value = excluded.value, expires_at = excluded.expires_at where r.value = $4
        returning key`,
      [key, keepSeconds, value, unfinished],
    );
    if (finished.length === 0) throw databaseErrors.WorkUnderWay();
  }

  /** Lets a retry in at once. If this fails too, the hold runs out by itself. */
  private async release(work: Work, { moduleId, key }: Receipt): Promise<void> {
    await work.unit.rollback();
    const { principal, generation, origin } = work;
    await this.options.executor
      .run({ principal, moduleId, generation, origin }, (own) =>
        this.run(own, moduleId, (table) => `delete from ${table} where key = $1 and value = $2`, [
          key,
          unfinished,
        ]),
      )
      .catch(() => {});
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
