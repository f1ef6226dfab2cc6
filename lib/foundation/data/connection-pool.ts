import type { ReservedSql, Sql } from "postgres";
import { errorCode } from "../base/describe-error";
import { withTimeout } from "../base/with-timeout";
import { ConnectionHolder, type ConnectionLane } from "./connection-budget";
import { connectionFailure } from "./connection-failure";
import { ConnectionQueue } from "./connection-queue";
import {
  type ConnectionTarget,
  describeServers,
  fingerprintOf,
} from "./connection-strings/connection-target";
import { isDirect, poolsTransactions } from "./detect-pooler";
import { dataErrors } from "./errors";
import { openClient } from "./open-client";
import { timeZoneOf } from "./pinned-settings";
import { findWorkRole } from "./restricted-role";
import { ServerWatch, silenceOf } from "./server-watch";

export interface PoolOptions {
  readonly maxConnections: number;
  readonly idleSeconds: number;
  readonly waitSeconds: number;
  readonly answerSeconds: number;
  readonly probeSeconds: number;
}

/** What is found out about a connection when it is opened. */
export interface SessionFacts {
  /** The role that modules' work must run under. */
  readonly role: string;
  readonly timeZone: string;
  /** False behind a pooler in transaction mode, where nothing outlasts a transaction. */
  readonly keepsSession: boolean;
}

export interface Lease extends SessionFacts {
  /** Bound to one session: if that is lost, queries fail rather than run on a new one. */
  readonly sql: ReservedSql;
  release(): void;
  /** Releases it and closes the connection, for one that may never answer. */
  abandon(): void;
  /** Abandons the connection if a query on it takes longer than the limit. */
  inTime<T>(query: PromiseLike<T>): Promise<T>;
}

interface Connection {
  readonly target: ConnectionTarget;
  readonly fingerprint: string;
  readonly client: Sql;
  facts?: SessionFacts;
  idleSince: number;
}

const slowQueryMs = 50;
const poolerMemoryMs = 300_000;

/** Connections to any number of databases, within one budget. They open on use and close when idle. */
export class ConnectionPool {
  private readonly queue: ConnectionQueue;
  private readonly servers: ServerWatch;
  private readonly open = new Set<Connection>();
  /** Longest idle first. */
  private readonly idle: Connection[] = [];
  /** Databases whose last connection timed out, as behind a pooler that still answers. True while one caller retries; the others then fail at once. */
  private readonly silent = new Map<string, boolean>();
  /** For each address behind a proxy, whether that proxy is a pooler in transaction mode. */
  private readonly poolers = new Map<string, Promise<boolean>>();
  private readonly sweeper: NodeJS.Timeout;

  constructor(protected readonly options: PoolOptions) {
    this.queue = new ConnectionQueue(options.maxConnections, options.waitSeconds);
    this.servers = new ServerWatch(options.probeSeconds, (server, error) => {
      this.queue.refuseAllFor(server, error);
      this.closeIdle(({ target }) => describeServers(target) === server);
    });
    const isStale = ({ idleSince }: Connection): boolean =>
      idleSince <= Date.now() - options.idleSeconds * 1000;
    this.sweeper = setInterval(() => this.closeIdle(isStale), options.idleSeconds * 500).unref();
  }

  /** Without a `lane` it is the portal's own work, which has one for each database. */
  async lease(
    target: ConnectionTarget,
    holder = new ConnectionHolder(),
    lane?: ConnectionLane,
  ): Promise<Lease> {
    const fingerprint = fingerprintOf(target);
    const claim = {
      holder,
      server: describeServers(target),
      lane: lane ?? { key: fingerprint, owner: fingerprint, share: () => Infinity },
    };
    this.servers.refuseIfSilent(target);
    await this.queue.take(claim);
    const giveBack = (wasSlow?: boolean): void => this.queue.giveBack(claim, wasSlow);
    if (this.silent.get(fingerprint)) {
      giveBack();
      throw silenceOf(target);
    }
    if (this.silent.has(fingerprint)) this.silent.set(fingerprint, true);
    let connection: Connection | undefined;
    try {
      connection = this.takeIdle(fingerprint) ?? (await this.connect(target));
      connection.facts ??= await this.servers.watch(target, this.inspect(connection));
      const sql = await this.servers.watch(target, connection.client.reserve());
      this.silent.delete(fingerprint);
      return this.lend(connection, connection.facts, sql, giveBack);
    } catch (error) {
      if (errorCode(error) === "CONNECT_TIMEOUT") this.silent.set(fingerprint, false);
      else this.silent.delete(fingerprint);
      if (connection) void this.discard(connection, 0);
      giveBack();
      throw connectionFailure(error, target);
    }
  }

  async use<T>(
    target: ConnectionTarget,
    work: (lease: Lease) => Promise<T>,
    holder?: ConnectionHolder,
  ): Promise<T> {
    const lease = await this.lease(target, holder);
    try {
      return await work(lease);
    } finally {
      lease.release();
    }
  }

  get usage(): { open: number; idle: number; waiting: number } {
    return { open: this.open.size, idle: this.idle.length, waiting: this.queue.length };
  }

  async close(graceSeconds = 1): Promise<void> {
    clearInterval(this.sweeper);
    this.servers.stop();
    this.idle.length = 0;
    await Promise.all([...this.open].map((connection) => this.discard(connection, graceSeconds)));
  }

  private inspect({ target, client, fingerprint }: Connection): Promise<SessionFacts> {
    const find = async (): Promise<SessionFacts> => {
      const keepsSession = (await isDirect(client)) || !(await this.isPooler(target, client, fingerprint));
      // A transaction-mode pooler may send a prepared statement's name to a session that never prepared it.
      if (!keepsSession && target.options.pgbouncer !== "false") client.options.prepare = false;
      return { role: await findWorkRole(client), timeZone: timeZoneOf(target), keepsSession };
    };
    const silence = (): Error => Object.assign(new Error("No answer"), { code: "CONNECT_TIMEOUT" });
    return withTimeout(find(), this.options.answerSeconds * 1000, silence);
  }

  private isPooler(target: ConnectionTarget, client: Sql, fingerprint: string): Promise<boolean> {
    const known = this.poolers.get(fingerprint);
    if (known) return known;
    const found = poolsTransactions(target, client);
    const forget = (): void => void this.poolers.delete(fingerprint);
    this.poolers.set(fingerprint, found);
    found.then(() => setTimeout(forget, poolerMemoryMs).unref(), forget);
    return found;
  }

  private lend(
    connection: Connection,
    facts: SessionFacts,
    sql: ReservedSql,
    giveBack: (wasSlow: boolean) => void,
  ): Lease {
    let isReleased = false;
    let wasSlow = false;
    const release = (): void => {
      if (isReleased) return;
      isReleased = true;
      sql.release();
      connection.idleSince = Date.now();
      if (this.open.has(connection)) this.idle.push(connection);
      giveBack(wasSlow);
    };
    const abandon = (): void => {
      if (!isReleased) void this.discard(connection, 0);
      release();
    };
    const { answerSeconds } = this.options;
    const timeOut = (): Error => {
      abandon();
      return dataErrors.DatabaseTimeout(
        `The database did not answer within ${answerSeconds} s. Try again in a moment.`,
      );
    };
    const inTime = async <T>(query: PromiseLike<T>): Promise<T> => {
      const started = Date.now();
      const result = await withTimeout(
        this.servers.watch(connection.target, query, abandon),
        answerSeconds * 1000,
        timeOut,
      );
      wasSlow ||= Date.now() - started > slowQueryMs;
      return result;
    };
    return { ...facts, sql, release, abandon, inTime };
  }

  private takeIdle(fingerprint: string): Connection | undefined {
    const index = this.idle.findLastIndex((connection) => connection.fingerprint === fingerprint);
    return index === -1 ? undefined : this.idle.splice(index, 1)[0];
  }

  private async connect(target: ConnectionTarget): Promise<Connection> {
    const client = openClient(target, { max: 1 });
    const connection = { target, fingerprint: fingerprintOf(target), client, idleSince: 0 };
    this.open.add(connection);
    const evicted = this.open.size > this.options.maxConnections ? this.idle.shift() : undefined;
    if (evicted) await this.discard(evicted);
    return connection;
  }

  private closeIdle(isUnwanted: (connection: Connection) => boolean): void {
    for (const connection of this.idle.filter(isUnwanted)) {
      this.idle.splice(this.idle.indexOf(connection), 1);
      void this.discard(connection);
    }
  }

  private discard(connection: Connection, timeout = 1): Promise<void> {
    this.open.delete(connection);
    return connection.client.end({ timeout });
  }
}
