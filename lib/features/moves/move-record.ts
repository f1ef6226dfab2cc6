import { and, eq, isNull } from "drizzle-orm";
import type { HostDb } from "../../foundation/data/host-database";
import { tenantMoves } from "../../foundation/data/tables/fleet";
import { tenants } from "../../foundation/data/tables/tenants";
import { commonErrors } from "../../sdk/common-errors";
import { moveErrors } from "./errors";

export type Move = typeof tenantMoves.$inferSelect;

type Values = Partial<Omit<Move, "id">>;

export async function findMove(db: HostDb, id: number): Promise<Move | undefined> {
  return (await db.select().from(tenantMoves).where(eq(tenantMoves.id, id)))[0];
}

export async function getMove(db: HostDb, tenantId: string, id: number): Promise<Move> {
  const move = await findMove(db, id);
  if (move?.tenantId !== tenantId) throw commonErrors.NotFound("This tenant has no such move.");
  return move;
}

/** Updates a running move, and returns false if it has ended. In a transaction, locks its row until the commit. */
export async function amendRunning(db: HostDb, id: number, values: Values): Promise<boolean> {
  const isRunning = and(eq(tenantMoves.id, id), isNull(tenantMoves.finishedAt));
  return (
    (await db.update(tenantMoves).set(values).where(isRunning).returning({ id: tenantMoves.id })).length > 0
  );
}

/** Fails a move, leaving the tenant on its old databases and writable. Returns false if it had already ended. */
export function failMove(db: HostDb, { id, tenantId }: Move, values: Values): Promise<boolean> {
  return db.transaction(async (transaction) => {
    const wasRunning = await amendRunning(transaction, id, {
      ...values,
      status: "failed",
      finishedAt: new Date(),
    });
    if (wasRunning)
      await transaction.update(tenants).set({ isMoving: false }).where(eq(tenants.id, tenantId));
    return wasRunning;
  });
}

/** Takes effect at once, whatever state the node that runs the move is in. */
export async function cancelMove(db: HostDb, tenantId: string, id: number): Promise<void> {
  const move = await getMove(db, tenantId, id);
  if (await failMove(db, move, { isCancelled: true, error: "The move was cancelled." })) return;
  throw moveErrors.MoveFinished();
}
