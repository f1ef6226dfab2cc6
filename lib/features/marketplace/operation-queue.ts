import { desc, eq, inArray, sql } from "drizzle-orm";
import { z } from "zod";
import type { HostDb } from "../../foundation/data/host-database";
import { notify } from "../../foundation/data/notifications";
import { moduleOperations, operationKinds, operationStatuses } from "../../foundation/data/tables/modules";
import { commonErrors } from "../../sdk/common-errors";
import type { OperationRequest } from "./operation-request";

export const operationSchema = z.object({
  id: z.int(),
  moduleId: z.string(),
  kind: z.enum(operationKinds),
  status: z.enum(operationStatuses),
  steps: z
    .array(z.string())
    .describe("The steps begun so far. The last is the one running, or the one that failed."),
  error: z.string().nullable(),
  fromVersion: z.string().nullable(),
  toVersion: z.string().nullable(),
  requestedBy: z.string(),
  createdAt: z.date(),
});

export type Operation = z.output<typeof operationSchema>;
export type OperationRow = typeof moduleOperations.$inferSelect;

export const operationsTopic = "operations";

export function isFinished({ status }: Pick<Operation, "status">): boolean {
  return status === "succeeded" || status === "failed";
}

/** Operations wait in the database, so they outlive the page or command that asked, and any node can run them. */
export class OperationQueue {
  constructor(private readonly db: HostDb) {}

  async add(request: OperationRequest, requestedBy: string): Promise<Operation> {
    const values = { moduleId: request.moduleId, kind: request.kind, request, requestedBy };
    const [row] = await this.db.insert(moduleOperations).values(values).returning();
    await notify(this.db, operationsTopic);
    return operationSchema.parse(row);
  }

  async get(id: number): Promise<Operation> {
    const [row] = await this.db.select().from(moduleOperations).where(eq(moduleOperations.id, id));
    if (!row) throw commonErrors.NotFound(`There is no operation ${id}.`);
    return operationSchema.parse(row);
  }

  /** Newest first. */
  recent(limit: number, moduleId?: string): Promise<Operation[]> {
    const where = moduleId === undefined ? undefined : eq(moduleOperations.moduleId, moduleId);
    return this.db
      .select()
      .from(moduleOperations)
      .where(where)
      .orderBy(desc(moduleOperations.id))
      .limit(limit);
  }

  async oldestUnfinished(): Promise<OperationRow | undefined> {
    const isUnfinished = inArray(moduleOperations.status, ["queued", "running"]);
    const [row] = await this.db
      .select()
      .from(moduleOperations)
      .where(isUnfinished)
      .orderBy(moduleOperations.id)
      .limit(1);
    return row;
  }

  async amend(id: number, values: Partial<Omit<OperationRow, "id">>, db = this.db): Promise<void> {
    await db.update(moduleOperations).set(values).where(eq(moduleOperations.id, id));
  }

  async addStep(id: number, step: string): Promise<void> {
    const steps = sql`array_append(${moduleOperations.steps}, ${step})`;
    await this.db.update(moduleOperations).set({ steps }).where(eq(moduleOperations.id, id));
  }
}
