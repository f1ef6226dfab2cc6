import { defineFeature } from "../../kernel/feature";
import { usageEndpoints } from "./usage-endpoints";
import { UsageMeter } from "./usage-meter";

export type { Period, Usage } from "./read-usage";

const saveSeconds = 5;

/** How much each tenant asks of the portal, and how often its shares hold it back. */
export const usageFeature = defineFeature({
  needs: {},
  create({ db, fairness, watchers }) {
    const meter = new UsageMeter(db);
    fairness.onRecord((party, metric) => meter.record(party, metric));
    return {
      endpoints: usageEndpoints(db, meter),
      gauges: [
        {
          name: "portico_held_back_total",
          help: "Work on this node that waited, or was refused, because of its tenant's share.",
          labelNames: ["tenant", "share"],
          isCounter: true,
          read: async () =>
            [...meter.heldBack.values()].map(({ name, share, count }): [string[], number] => [
              [name, share],
              count,
            ]),
        },
      ],
      start() {
        watchers.watch("usage", saveSeconds, () => meter.save());
        watchers.watch("prune", 3600, () => meter.prune());
      },
      stop: () => meter.save(),
    };
  },
});
