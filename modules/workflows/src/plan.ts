import { and, eq, isNotNull, isNull } from "drizzle-orm";
import { definePlanFeature, definePlanLimit } from "portico-portal/sdk";
import { database, runCounts, workflows } from "./schema";

export const httpSteps = definePlanFeature({ id: "workflows.http-steps", title: "HTTP steps and secrets" });

/** Paused ones count. Those that a module's code defines do not. */
export const publishedLimit = definePlanLimit({
  id: "workflows.published",
  title: "Published workflows",
  count: ({ services }) =>
    services
      .get(database)
      .$count(workflows, and(isNotNull(workflows.publishedNumber), isNull(workflows.codeKey))),
});

/** In UTC. */
export const today = (): string => new Date().toISOString().slice(0, 10);

export const dailyRunLimit = definePlanLimit({
  id: "workflows.runs-a-day",
  title: "Workflow runs a day",
  async count({ services }) {
    const [row] = await services.get(database).select().from(runCounts).where(eq(runCounts.day, today()));
    return row?.count ?? 0;
  },
});
