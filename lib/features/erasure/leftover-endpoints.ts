import { eq } from "drizzle-orm";
import { z } from "zod";
import type { HostDb } from "../../foundation/data/host-database";
import { leftovers } from "../../foundation/data/tables/fleet";
import type { Task } from "../../foundation/jobs/job-queue";
import { addJob } from "../../foundation/jobs/job-queue";
import { defineEndpoint } from "../../sdk/api";
import { commonErrors } from "../../sdk/common-errors";
import { manageConnections } from "../tenancy";

/** One leftover, or all. */
export const removeLeftovers: Task<{ id?: string }> = { name: "remove-leftovers" };

export function leftoverEndpoints(db: HostDb) {
  return {
    retryLeftover: defineEndpoint({
      method: "POST",
      path: "/migrations/leftovers/[id]/retry",
      summary: "Try again to remove what a deletion or a purge has left",
      permission: manageConnections,
      input: z.object({ id: z.uuid() }),
      output: z.object({}),
      status: 202,
      run: ({ id }) =>
        db.transaction(async (transaction) => {
          const found = await transaction
            .update(leftovers)
            .set({ error: null })
            .where(eq(leftovers.id, id))
            .returning();
          if (found.length === 0) throw commonErrors.NotFound("This has been removed meanwhile.");
          await addJob(transaction, removeLeftovers, { id });
          return {};
        }),
    }),
    abandonLeftover: defineEndpoint({
      method: "DELETE",
      path: "/migrations/leftovers/[id]",
      summary: "Stop trying to remove it, as for a database that is gone for good",
      permission: manageConnections,
      input: z.object({ id: z.uuid() }),
      output: z.void(),
      status: 204,
      run: async ({ id }) => void (await db.delete(leftovers).where(eq(leftovers.id, id))),
    }),
  };
}
