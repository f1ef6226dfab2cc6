import { EventEmitter } from "node:events";
import pg from "pg";
import type { ReservedSql, Sql } from "postgres";
import type { Logger } from "../../sdk/context";
import type { ConnectionTarget } from "../data/connection-strings/connection-target";
import { openClient } from "../data/open-client";

const maxConnections = 6;

interface Query {
  readonly text: string;
  readonly values?: unknown[];
  readonly name?: string;
}

/**
 * graphile-worker wants a pool of the other PostgreSQL driver, which cannot choose among hosts, fall back
 * from TLS or insist on channel binding. So that pool is filled with the portal's own connections.
 */
export function openPgPool(target: ConnectionTarget, log: Logger): pg.Pool {
  const Client = class extends PgClientAdapter {
    constructor() {
      super(target);
    }
  };
  const pool = new pg.Pool({ Client: Client as unknown as pg.PoolConfig["Client"], max: maxConnections });
  const report = (error: Error): void => log.warn("A job worker lost its connection", { error });
  return pool.on("error", report).on("connect", (client) => client.on("error", () => {}));
}

/** The part of `pg.Client` that the pool and graphile-worker call. */
class PgClientAdapter extends EventEmitter {
  /** The pool reads this private field of `pg.Client`, and drops a client for which it is false. */
  _queryable = false;
  private readonly sql: Sql;
  private session: ReservedSql | undefined;

  constructor(target: ConnectionTarget) {
    super();
    this.sql = openClient(
      { ...target, options: { ...target.options, application_name: "portico jobs" } },
      {
        max: 1,
        max_lifetime: null,
        onnotify: (channel, payload) => this.emit("notification", { channel, payload }),
        onclose: () => {
          if (!this._queryable) return;
          this._queryable = false;
          this.emit("error", new Error("The connection was closed"));
        },
      },
    );
  }

  connect(done: (error?: unknown) => void): void {
    this.sql.reserve().then(
      (session) => {
        this.session = session;
        this._queryable = true;
        done();
      },
      (error: unknown) => this.end(() => done(error)),
    );
  }

  async query(query: string | Query, given?: unknown[]): Promise<{ rows: unknown[] }> {
    const { text, values = given, name }: Query = typeof query === "string" ? { text: query } : query;
    const rows = await (this.session as ReservedSql).unsafe(text, (values ?? []) as never[], {
      prepare: name !== undefined,
    });
    return { rows: [...rows] };
  }

  end(done?: () => void): void {
    this._queryable = false;
    this.session?.release();
    void this.sql.end({ timeout: 1 }).then(done);
  }
}
