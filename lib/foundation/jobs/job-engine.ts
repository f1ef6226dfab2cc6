import { EventEmitter } from "node:events";
import { eq, lt, sql } from "drizzle-orm";
import {
  runMigrations,
  runTaskList,
  type TaskList,
  Logger as WorkerLogger,
  type WorkerPool,
} from "graphile-worker";
import type { Pool } from "pg";
import type { Logger } from "../../sdk/context";
import { describeError } from "../base/describe-error";
import { withAdvisoryLock } from "../data/advisory-lock";
import type { HostDatabase } from "../data/host-database";
import { notify, type Watchers } from "../data/notifications";
import { jobWorkers } from "../data/tables/fleet";
import { unlockJobs } from "./graphile-internals";
import type { Task } from "./job-queue";
import { openPgPool } from "./open-pg-pool";

export interface TaskHandler {
  readonly name: string;
  run(payload: never): Promise<void>;
}

export function handle<Payload>(
  { name }: Task<Payload>,
  run: (payload: Payload) => Promise<void>,
): TaskHandler {
  return { name, run };
}

const heartbeatSeconds = 2;
const silenceSeconds = 10;

/** Notified when a node has died, since it may have left work half done. */
export const lostNodeTopic = "lost-node";

/** Runs durable jobs on graphile-worker. */
export class JobEngine {
  private readonly workers: WorkerPool[] = [];
  private readonly running = new Set<string>();
  private readonly logger = new WorkerLogger(() => (level, message) => {
    if (level === "error") this.log.warn(message.split("\n")[0] ?? "");
  });

  private constructor(
    private readonly host: HostDatabase,
    private readonly pool: Pool,
    private readonly nodeId: string,
    private readonly log: Logger,
  ) {}

  static async open(host: HostDatabase, nodeId: string, log: Logger): Promise<JobEngine> {
    const engine = new JobEngine(host, openPgPool(host.target, log), nodeId, log);
    await withAdvisoryLock(host.target, "job schema", () =>
      runMigrations({ pgPool: engine.pool, logger: engine.logger }),
    );
    // This node has only just started, so workers under its id are from before.
    await host.db.delete(jobWorkers).where(eq(jobWorkers.nodeId, nodeId));
    return engine;
  }

  work(concurrency: number, handlers: readonly TaskHandler[]): void {
    const tasks: TaskList = {};
    for (const { name, run } of handlers) {
      // Job errors are stored, so rethrow a plain message: a driver's error lists the query's parameters.
      tasks[name] = (payload, { job }) => {
        this.running.add(job.id);
        return run(payload as never)
          .catch((error: unknown) => Promise.reject(new Error(describeError(error))))
          .finally(() => this.running.delete(job.id));
      };
    }
    const options = {
      concurrency,
      pollInterval: 1000,
      noHandleSignals: true,
      logger: this.logger,
      events: new EventEmitter(),
    };
    this.workers.push(runTaskList(options, tasks, this.pool));
  }

  watch(watchers: Watchers): void {
    watchers.watch("workers", heartbeatSeconds, () => this.heartbeat());
    watchers.watch("prune", 3600, () => this.prune());
  }

  /** Marks this node's workers as alive and unlocks dead workers' jobs. graphile-worker would wait four hours. */
  private async heartbeat(): Promise<void> {
    const { db } = this.host;
    const now = sql`now()`;
    const values = this.workers.map(({ id }) => ({ id, nodeId: this.nodeId }));
    await db
      .insert(jobWorkers)
      .values(values)
      .onConflictDoUpdate({ target: jobWorkers.id, set: { seenAt: now } });
    const isSilent = lt(jobWorkers.seenAt, sql`now() - make_interval(secs => ${silenceSeconds})`);
    if ((await db.delete(jobWorkers).where(isSilent).returning()).length > 0) await notify(db, lostNodeTopic);
    await db.execute(sql`
      select graphile_worker.force_unlock_workers(array_agg(distinct locked_by)) from graphile_worker.jobs
      where locked_at < now() - interval '2 seconds' and locked_by not in (select id from ${jobWorkers})
      having count(*) > 0`);
    // A lost connection can leave a job locked by a live worker that never got it, or could not hand it back.
    await unlockJobs(db, {
      workerIds: this.workers.map(({ id }) => id),
      lockedForSeconds: silenceSeconds,
      except: [...this.running],
    });
  }

  private async prune(): Promise<void> {
    await this.host.db.execute(sql`
      select graphile_worker.complete_jobs(array_agg(id)) from graphile_worker.jobs
      where attempts >= max_attempts and locked_at is null and updated_at < now() - interval '7 days'`);
  }

  async stop(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.gracefulShutdown()));
  }

  close(): Promise<void> {
    return this.pool.end();
  }
}
