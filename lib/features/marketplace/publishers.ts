import { eq } from "drizzle-orm";
import { z } from "zod";
import type { HostDb } from "../../foundation/data/host-database";
import { publishers } from "../../foundation/data/tables/modules";
import { parseInput } from "../../kernel/execution/parse-input";
import { publicKeySchema } from "../../kernel/packages/signature";
import { defineEndpoint } from "../../sdk/api";
import { commonErrors } from "../../sdk/common-errors";
import { manageModules } from "./permissions";

const publisherInput = z.object({ name: z.string().trim().min(1).max(80), key: publicKeySchema });

/** The keys whose packages need no further consent. */
export class Publishers {
  constructor(private readonly db: HostDb) {}

  list(): Promise<(typeof publishers.$inferSelect)[]> {
    return this.db.select().from(publishers).orderBy(publishers.name);
  }

  async keys(): Promise<Set<string>> {
    return new Set((await this.list()).map(({ key }) => key));
  }

  async trust(input: z.input<typeof publisherInput>): Promise<void> {
    const values = await parseInput(publisherInput, input, 2);
    await this.db
      .insert(publishers)
      .values(values)
      .onConflictDoUpdate({ target: publishers.key, set: values });
  }

  async distrust(key: string): Promise<void> {
    const removed = await this.db.delete(publishers).where(eq(publishers.key, key.trim())).returning();
    if (removed.length === 0) throw commonErrors.NotFound("That key is not among the trusted ones.");
  }
}

export function publisherEndpoints(store: Publishers) {
  const noContent = { permission: manageModules, output: z.void(), status: 204 } as const;
  return {
    listPublishers: defineEndpoint({
      method: "GET",
      path: "/publishers",
      summary: "List the trusted publishers",
      permission: manageModules,
      input: z.object({}),
      output: z.array(z.object({ name: z.string(), key: z.string(), createdAt: z.date() })),
      run: () => store.list(),
    }),
    trustPublisher: defineEndpoint({
      method: "POST",
      path: "/publishers",
      summary: "Trust a key",
      input: publisherInput,
      ...noContent,
      run: (input) => store.trust(input),
    }),
    distrustPublisher: defineEndpoint({
      method: "DELETE",
      path: "/publishers/[key]",
      summary: "Stop trusting a key",
      input: z.object({ key: z.string() }),
      ...noContent,
      run: ({ key }) => store.distrust(key),
    }),
  };
}
