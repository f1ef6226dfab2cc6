import { availableParallelism } from "node:os";
import { join } from "node:path";
import type { Piscina } from "piscina";
import { FairQueue } from "../../foundation/base/fair-queue";
import { portalRoot } from "../../foundation/base/portal-package";
import { fairnessErrors } from "../../kernel/fairness/errors";
import type { Fairness, Party } from "../../kernel/fairness/fairness";
import type { ScriptResult, ScriptTask } from "./script-protocol";

// At least two, so that one can be kept for a tenant that has none.
const threads = Math.max(2, Math.min(8, availableParallelism()));
const idleMs = 60_000;
const patienceMs = 30_000;

/** The threads that tenants' scripts take turns on. They start on first use, and end when idle. */
export class ScriptThreads {
  private readonly queue = new FairQueue(threads, {
    ms: patienceMs,
    error: () => fairnessErrors.ShareUsed({ what: "script threads" }),
  });
  private pool: Promise<Piscina<ScriptTask, ScriptResult[]>> | undefined;

  constructor(private readonly fairness: Fairness) {}

  run(party: Party, task: ScriptTask): Promise<ScriptResult[]> {
    const { fairness } = this;
    const lane = {
      key: party.id,
      share: () => fairness.allowanceOf(party, "scripts", threads),
      onHeldBack: () => fairness.record(party, "held:scripts"),
    };
    this.pool ??= import("piscina").then(
      ({ Piscina }) =>
        new Piscina({
          filename: join(portalRoot, "dist", "script-worker.js"),
          minThreads: 0,
          maxThreads: threads,
          idleTimeout: idleMs,
          env: {},
        }),
    );
    const { pool } = this;
    return this.queue.run(lane, async () => (await pool).run(task));
  }

  async close(): Promise<void> {
    await (await this.pool)?.destroy();
  }
}
