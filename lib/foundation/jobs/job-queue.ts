import { sql } from "drizzle-orm";
import type { HostDb } from "../data/host-database";

/** Names a kind of job and carries the type of its payload. */
export interface Task<Payload> {
  readonly name: string;
  readonly payloadType?: Payload;
}

export interface JobOptions {
  /** Takes the place of a waiting job with the same key. */
  readonly key?: string;
  readonly runAt?: Date;
  /** A job that throws is retried with back-off, up to this many runs in all. */
  readonly maxAttempts?: number;
  /** Runs only when no other job is waiting for its workers. */
  readonly yields?: boolean;
}

/** Queues a durable job, and returns its id. In a transaction, the job exists only if that commits. */
export async function addJob<Payload>(
  db: HostDb,
  task: Task<Payload>,
  payload: Payload,
  options: JobOptions = {},
): Promise<string> {
  const [job] = await db.execute<{ id: string }>(sql`
    select id::text from graphile_worker.add_job(
      ${task.name}, ${JSON.stringify(payload)}::json,
      run_at := ${options.runAt?.toISOString() ?? null}::timestamptz,
      max_attempts := ${options.maxAttempts ?? 10}::int,
      priority := ${options.yields ? 1 : 0}::int,
      job_key := ${options.key ?? null}::text)`);
  return job?.id as string;
}

/** Undefined once the job has succeeded. */
export async function findJob(db: HostDb, id: string): Promise<{ error: string | null } | undefined> {
  const [job] = await db.execute<{ error: string | null }>(
    sql`select last_error as error from graphile_worker.jobs where id = ${id}::bigint`,
  );
  return job;
}
