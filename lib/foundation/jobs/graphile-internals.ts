import { sql } from "drizzle-orm";
import type { HostDb } from "../data/host-database";

interface StuckJobs {
  readonly workerIds: readonly string[];
  readonly lockedForSeconds: number;
  /** The ids of jobs that are still running. */
  readonly except: readonly string[];
}

/** graphile-worker can only free all of a worker's jobs, so this writes to its private table. */
export async function unlockJobs(
  db: HostDb,
  { workerIds, lockedForSeconds, except }: StuckJobs,
): Promise<void> {
  await db.execute(sql`
    update graphile_worker._private_jobs set locked_at = null, locked_by = null
    where locked_by in ${workerIds} and locked_at < now() - make_interval(secs => ${lockedForSeconds})
      and id <> all(${`{${except}}`}::bigint[])`);
}
