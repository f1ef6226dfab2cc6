import { and, eq } from "drizzle-orm";
import { type Context, type Database, jobQueue, PorticoError } from "portico-portal/sdk";
import { z } from "zod";
import type { Definition } from "../contracts";
import { approvals, database, type Run, runSteps, runs, versions } from "../schema";

/** `outcome` is how the current step ends, if the run is still waiting in it by then. */
export const advanceJob = {
  id: "workflows.advance",
  input: z.object({ runId: z.uuid(), turn: z.int(), outcome: z.string().optional() }),
};

export async function readDefinition(db: Database, workflowId: string, number: number): Promise<Definition> {
  const [row] = await db
    .select()
    .from(versions)
    .where(and(eq(versions.workflowId, workflowId), eq(versions.number, number)));
  return row?.definition as Definition;
}

/** A run that is locked for this unit of work. Each change takes it to its next turn. */
export class LockedRun {
  private readonly db: Database;

  private constructor(
    private readonly context: Context,
    readonly run: Run,
    readonly step: Definition["steps"][number] | undefined,
  ) {
    this.db = context.services.get(database);
  }

  static async find(context: Context, id: string): Promise<LockedRun | undefined> {
    const db = context.services.get(database);
    const [run] = await db.select().from(runs).where(eq(runs.id, id)).for("no key update");
    const definition = run && (await readDefinition(db, run.workflowId, run.number));
    return (
      run &&
      new LockedRun(
        context,
        run,
        definition?.steps.find((step) => step.id === run.stepId),
      )
    );
  }

  static async get(context: Context, id: string): Promise<LockedRun> {
    const found = await LockedRun.find(context, id);
    if (!found)
      throw new PorticoError("not-found", "NotFound", "This run does not exist. It may have been deleted.");
    return found;
  }

  /** Lets go of the run while `work` goes on. Undefined if the run has been cancelled, or has moved on, meanwhile. */
  async unlockedFor<T>(work: () => Promise<T>): Promise<T | undefined> {
    const result = await this.context.callOutside(work);
    return (await this.relock()) ? result : undefined;
  }

  /** For use within `unlockedFor`. */
  async isStillDue(): Promise<boolean> {
    const isDue = await this.relock();
    return this.context.callOutside(async () => isDue);
  }

  private async relock(): Promise<boolean> {
    const [now] = await this.db
      .select({ turn: runs.turn })
      .from(runs)
      .where(eq(runs.id, this.run.id))
      .for("no key update");
    return now?.turn === this.run.turn;
  }

  async record(values: Partial<typeof runSteps.$inferInsert>): Promise<void> {
    const row = { runId: this.run.id, stepId: this.step?.id ?? "", title: this.step?.type ?? "", ...values };
    await this.db
      .insert(runSteps)
      .values(row)
      .onConflictDoUpdate({ target: [runSteps.tenantId, runSteps.runId, runSteps.stepId], set: values });
  }

  /** Ends the current step, and goes where that outcome leads. */
  async complete(outcome: string, output?: unknown): Promise<void> {
    await this.record({ outcome, output: output ?? null, error: null });
    const stepId = this.step && Object.hasOwn(this.step.next, outcome) ? this.step.next[outcome] : undefined;
    if (stepId === undefined) return this.end("succeeded", null);
    await this.db.delete(approvals).where(eq(approvals.runId, this.run.id));
    await this.resume({ stepId });
  }

  resume(values: Partial<Run> = {}): Promise<void> {
    return this.takeTurn({ ...values, status: "running", reason: null, endedAt: null }, {});
  }

  wait(reason: string, runAt: Date, outcome?: string): Promise<void> {
    return this.takeTurn({ status: "waiting", reason }, { runAt, outcome });
  }

  async end(status: "succeeded" | "failed" | "cancelled", reason: string | null): Promise<void> {
    await this.db.delete(approvals).where(eq(approvals.runId, this.run.id));
    await this.takeTurn({ status, reason, endedAt: new Date() }, undefined);
  }

  private async takeTurn(
    values: Partial<Run>,
    next: { runAt?: Date; outcome?: string } | undefined,
  ): Promise<void> {
    const { id: runId } = this.run;
    const turn = this.run.turn + 1;
    const due = {
      dueAt: next ? (next.runAt ?? new Date()) : null,
      dueTurn: turn,
      dueOutcome: next?.outcome ?? null,
    };
    await this.db
      .update(runs)
      .set({ ...values, ...due, turn })
      .where(eq(runs.id, runId));
    if (next)
      await this.context.services
        .get(jobQueue)
        .enqueue(advanceJob, { runId, turn, outcome: next.outcome }, next);
  }
}
