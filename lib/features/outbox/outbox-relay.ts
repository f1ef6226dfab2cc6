import { errorCode } from "../../foundation/base/describe-error";
import { withTimeout } from "../../foundation/base/with-timeout";
import type { ConnectionPool } from "../../foundation/data/connection-pool";
import {
  type ConnectionTarget,
  describeTarget,
} from "../../foundation/data/connection-strings/connection-target";
import { type MessageKind, type OutboxMessage, outboxTable } from "../../foundation/data/outbox";
import { rollBack } from "../../foundation/data/transaction";
import type { Logger } from "../../sdk/context";

/** Durably stores or forwards messages. It may receive the same message twice. */
export type Sink = (messages: OutboxMessage[]) => Promise<unknown>;

export interface RelayOptions {
  readonly pool: ConnectionPool;
  readonly log: Logger;
}

const batchSize = 500;
const gatherMs = 100;
const retryMs = 2000;
const sweepConcurrency = 4;
const iso = (column: string): string =>
  `to_char(${column} at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"')`;

const take = (filter: string): string => `
  with taken as (
    delete from ${outboxTable} where position = any(array(
      select position from ${outboxTable} where kind = $1 ${filter} order by position limit ${batchSize} for update skip locked))
    returning *)
  select id, tenant_id as "tenantId", name, payload::text, depth, ${iso("run_at")} as "runAt", ${iso("at")} as at from taken order by position`;

/** Empties outboxes. A row is deleted in a transaction that commits only after its sink has it. */
export class OutboxRelay {
  private readonly due = new Map<ConnectionTarget, NodeJS.Timeout>();
  private readonly running = new Map<ConnectionTarget, Promise<boolean>>();
  private readonly failing = new Set<string>();
  private readonly backedUp = new WeakSet<ConnectionTarget>();
  private readonly writers = new WeakMap<ConnectionTarget, Set<string>>();
  private readonly sinks = new Map<MessageKind, Sink>();
  private isStopped = false;

  constructor(private readonly options: RelayOptions) {}

  /** Says where one kind of message goes. A kind without a sink stays in the outbox. */
  addSink(kind: MessageKind, sink: Sink): void {
    this.sinks.set(kind, sink);
  }

  get isIdle(): boolean {
    return [...this.due.keys(), ...this.running.keys()].every((target) =>
      this.failing.has(describeTarget(target)),
    );
  }

  noteWrite(target: ConnectionTarget, tenantId: string | undefined): void {
    if (tenantId) this.writers.set(target, (this.writers.get(target) ?? new Set()).add(tenantId));
    this.touch(target);
  }

  /** Schedules a relay of the database's outbox after a short delay, so that close writes share a batch. */
  touch(target: ConnectionTarget, delayMs = gatherMs): void {
    if (this.isStopped || this.due.has(target)) return;
    const run = async (): Promise<void> => {
      await this.running.get(target);
      this.due.delete(target);
      if (!this.isStopped && !(await this.empty(target))) this.touch(target, retryMs);
    };
    this.due.set(target, setTimeout(run, delayMs).unref());
  }

  /**
   * Relays what this node has written, for a reader who expects to see it. It does not wait long, and for a
   * tenant only on the databases that it has written to.
   */
  async flush(tenantId?: string): Promise<void> {
    const targets = [...new Set([...this.due.keys(), ...this.running.keys()])].filter(
      (target) =>
        !this.failing.has(describeTarget(target)) && (!tenantId || this.writers.get(target)?.has(tenantId)),
    );
    const all = Promise.all(
      targets.map((target) => Promise.resolve(this.running.get(target)).then(() => this.empty(target))),
    );
    await withTimeout(all, 1000, () => new Error("Still relaying")).catch(() => {});
  }

  /** Finds what a crash left behind, a few databases at a time. */
  async sweep(targets: Iterable<ConnectionTarget>): Promise<void> {
    const queue = new Set(targets).values();
    const work = async (): Promise<void> => {
      for (const target of queue) {
        // Rows that were found and could not be passed on are worth another try soon.
        if (!this.isStopped && !(await this.empty(target)) && this.backedUp.has(target))
          this.touch(target, retryMs);
      }
    };
    await Promise.all(Array.from({ length: sweepConcurrency }, work));
  }

  /** Relays everything in a database's outbox. Returns whether that succeeded. */
  empty(target: ConnectionTarget): Promise<boolean> {
    const name = describeTarget(target);
    const run =
      this.running.get(target) ??
      this.emptyKinds(target)
        .then(
          () => {
            this.failing.delete(name);
            return true;
          },
          (error: Error) => {
            // A database that is not there yet, or not migrated, has nothing to relay.
            if (errorCode(error) === "42P01" || errorCode(error.cause) === "3D000") return true;
            if (!this.failing.has(name))
              this.options.log.warn("An outbox cannot be relayed yet", { database: name, error });
            this.failing.add(name);
            return false;
          },
        )
        .finally(() => this.running.delete(target));
    this.running.set(target, run);
    return run;
  }

  /** Relays one batch of a kind: the given rows, or the oldest but for those of some tenants. Returns what it took. */
  async relay(
    target: ConnectionTarget,
    kind: MessageKind,
    sink: Sink,
    which: { positions: readonly string[] } | { exceptTenants: readonly string[] },
  ): Promise<OutboxMessage[]> {
    const lease = await this.options.pool.lease(target);
    const { inTime } = lease;
    try {
      const [text, params] =
        "positions" in which
          ? [take("and position = any($2::text::bigint[])"), [kind, `{${which.positions}}`]]
          : [take("and tenant_id <> all($2::text::uuid[])"), [kind, `{${which.exceptTenants}}`]];
      const [, messages] = await inTime(
        Promise.all([
          lease.sql.unsafe("begin"),
          lease.sql.unsafe<OutboxMessage[]>(text, params, { prepare: true }),
        ]),
      );
      if (messages.length > 0) await sink(messages);
      await inTime(lease.sql.unsafe("commit"));
      lease.release();
      return messages;
    } catch (error) {
      await rollBack(lease);
      throw error;
    }
  }

  async stop(): Promise<void> {
    await this.flush();
    this.isStopped = true;
    for (const timer of this.due.values()) clearTimeout(timer);
  }

  /** Each kind goes by itself, so that a broker that is down holds up no job or audit entry. */
  private async emptyKinds(target: ConnectionTarget): Promise<void> {
    const { pool } = this.options;
    this.backedUp.delete(target);
    const present = await pool.use(target, ({ sql, inTime }) =>
      inTime(sql<{ kind: MessageKind }[]>`select distinct kind from mod_portico.outbox`),
    );
    const failures = new Map<MessageKind, unknown>();
    for (let kinds = present.map(({ kind }) => kind); kinds.length > 0 && !this.isStopped; ) {
      let hasMore = false;
      for (const kind of kinds) {
        const isFull = await this.relayRound(target, kind).catch(
          (error: unknown) => void failures.set(kind, error),
        );
        if (isFull) hasMore = true;
      }
      // Other kinds may have been written while a backlog was worked through.
      kinds = hasMore ? [...this.sinks.keys()].filter((kind) => !failures.has(kind)) : [];
    }
    if (failures.size === 0) return;
    this.backedUp.add(target);
    throw [...failures.values()][0];
  }

  /** Gives every tenant a turn, so that none waits behind another's backlog. Returns whether more may be left. */
  private async relayRound(target: ConnectionTarget, kind: MessageKind): Promise<boolean> {
    const sink = this.sinks.get(kind);
    const served = new Set<string>();
    while (sink && !this.isStopped) {
      const taken = await this.relay(target, kind, sink, { exceptTenants: [...served] });
      if (taken.length < batchSize) break;
      for (const { tenantId } of taken) served.add(tenantId);
    }
    return served.size > 0;
  }
}
