import { expect, test } from "vitest";
import { query, startHarness } from "../../../test-support/start-harness";

test.each([
  ["a dead worker", "'pool-gone'"],
  ["a live worker that lost track of it", '(select min(id) from "Sys_JobWorkers")'],
])("a job that is locked by %s is freed and run", async (_, holder) => {
  const { databaseUrl } = await startHarness();
  await expect.poll(() => query(databaseUrl, 'select 1 from "Sys_JobWorkers"')).not.toEqual([]);
  await query(
    databaseUrl,
    `select graphile_worker.add_job('plan-fleet', job_key := 'stuck');
     update graphile_worker._private_jobs set locked_at = now() - interval '1 minute', locked_by = ${holder} where key = 'stuck'`,
  );
  await expect
    .poll(() => query(databaseUrl, "select 1 from graphile_worker.jobs where key = 'stuck'"))
    .toEqual([]);
});
