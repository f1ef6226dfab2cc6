import type { HostDb } from "../../foundation/data/host-database";
import { amendRunning, type Move } from "./move-record";

type Change = (transaction: HostDb) => Promise<void>;

const saveMs = 500;

/** Keeps a running move's row up to date, and tells it to stop when it is cancelled or past its deadline. */
export class MoveProgress {
  private readonly stopping = new AbortController();
  readonly signal = this.stopping.signal;
  private readonly steps: string[] = [];
  private readonly deadline: Date;
  private readonly timers: NodeJS.Timeout[];
  private copiedRows = 0;

  constructor(
    private readonly db: HostDb,
    private readonly moveId: number,
    deadlineSeconds: number,
  ) {
    this.deadline = new Date(Date.now() + deadlineSeconds * 1000);
    const overdue = new Error(
      `The move did not finish within ${deadlineSeconds} s. If the tenant needs longer, raise moves.deadlineSeconds.`,
    );
    this.timers = [
      setTimeout(() => this.stopping.abort(overdue), deadlineSeconds * 1000),
      setInterval(() => this.save().catch(() => {}), saveMs),
    ];
  }

  addRows(count: number): void {
    this.copiedRows += count;
  }

  step(name: string, change?: Change): Promise<void> {
    this.steps.push(name);
    return this.save({ status: "running", steps: this.steps, deadline: this.deadline }, change);
  }

  /** Throws if the move has ended meanwhile, and then `change` is not made. */
  save(values: Partial<Omit<Move, "id">> = {}, change?: Change): Promise<void> {
    return this.db.transaction(async (transaction) => {
      if (!(await amendRunning(transaction, this.moveId, { ...values, copiedRows: this.copiedRows })))
        this.stopping.abort(new Error("The move has ended."));
      this.signal.throwIfAborted();
      await change?.(transaction);
    });
  }

  stop(): void {
    for (const timer of this.timers) clearTimeout(timer);
  }
}
