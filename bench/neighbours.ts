import { setTimeout as sleep } from "node:timers/promises";
import { neighboursConfig, startNeighbours } from "../e2e/support/neighbours";
import { loadUntil } from "./load";
import { type Report, type Rig, ratio, round } from "./rig";

const seconds = Number(process.env.BENCH_SECONDS ?? 8);
const jobCount = Number(process.env.BENCH_JOBS ?? 50_000);

/** One tenant lists its products, one request after another, and queues a job each second, while another is selfish. */
export async function neighbours(rig: Rig, report: Report): Promise<void> {
  const { portal } = await rig.startPortal({ config: neighboursConfig });
  const { situations, quietList, timeJobStart, close } = await startNeighbours(
    portal,
    rig.newDatabase,
    jobCount,
  );

  /** Goes on while `beginning` does, and for some seconds more. */
  async function measure(
    beginning: Promise<unknown> = Promise.resolve(),
  ): Promise<{ p95: number; text: string }> {
    const jobs: Promise<number>[] = [];
    const timer = setInterval(() => jobs.push(timeJobStart()), 1000);
    const {
      p95Ms: p95,
      answered,
      failed,
    } = await loadUntil(
      quietList,
      1,
      beginning.then(() => sleep(seconds * 1000)),
    );
    clearInterval(timer);
    const slowestJob = Math.max(...(await Promise.all(jobs)));
    return {
      p95,
      text: `${p95.toFixed(1)} ms; ${failed} of ${round(answered)} lost; slowest job start ${round(slowestJob)} ms`,
    };
  }

  await measure();
  const quiet = await measure();
  report("A tenant's 95th percentile, alone", quiet.text);
  for (const [name, begin] of Object.entries(situations)) {
    const beginning = begin();
    const { p95, text } = await measure(beginning);
    const end = await beginning;
    const theirs = Object.entries(await end()).map(([outcome, count]) => `${outcome}: ${round(count)}`);
    report(
      `While another ${name}`,
      `${ratio(p95, quiet.p95)} × alone, ${text} (its own: ${theirs.join(", ")})`,
    );
  }
  close();
}
