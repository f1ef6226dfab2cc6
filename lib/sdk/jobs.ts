import type { z } from "zod";
import type { Context } from "./context";
import type { ModuleDatabase } from "./database";
import type { Message } from "./events";
import type { Side } from "./permission";
import { defineToken, type Token } from "./services";

export interface Job<Input extends z.ZodType = z.ZodType> {
  /** Starts with the module's id: `billing.send-invoice`. */
  readonly id: string;
  /** It travels as JSON. A scheduled job is given `{}`. */
  readonly input: Input;
  /** Also runs it by the clock, for the host and for each tenant that has the module on. */
  readonly schedule?: { readonly cron: string; readonly timeZone?: string; readonly side?: Side };
  /** In a transaction of its own, as the tenant that queued it. It is retried if it throws. */
  run(input: z.output<Input>, context: Context, message: Message): Promise<void>;
}

/** Makes a background job. List it in a component's `jobs`. */
export function defineJob<Input extends z.ZodType>(job: Job<Input>): Job<Input> {
  return job;
}

export interface JobQueue {
  /** The job exists if, and once, the unit of work commits. */
  enqueue<Input extends z.ZodType>(
    job: Pick<Job<Input>, "id" | "input">,
    input: z.input<Input>,
    options?: { runAt?: Date },
  ): Promise<void>;
}

export const jobQueue: Token<JobQueue> = defineToken("portico.job-queue");

export interface Inbox {
  /**
   * Does `work` unless it has been done under this key, and gives its result either way, as JSON. The key is
   * stored in `database` with the work's own changes. Handlers and jobs get this without asking.
   */
  once<T>(database: ModuleDatabase, key: string, work: () => Promise<T>): Promise<T>;
}

export const inbox: Token<Inbox> = defineToken("portico.inbox");
