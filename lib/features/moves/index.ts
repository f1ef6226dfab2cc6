import { handle } from "../../foundation/jobs/job-engine";
import { defineFeature } from "../../kernel/feature";
import { databasesFeature } from "../databases";
import { outboxFeature } from "../outbox";
import { connectionEndpoints } from "./connection-endpoints";
import {
  announceConnection,
  emptyOldOutboxes,
  moveTenant,
  relayOldOutboxes,
  runConnectionHooks,
} from "./move-tasks";
import { Mover } from "./mover";

export { changeConnections, connectionChange, listMoves, type MoveView } from "./change-connections";
export type { ConnectionsView } from "./connection-endpoints";
export { listConnectionNames } from "./connection-names";

/** Changes a tenant's connection strings, and takes its rows along. */
export const movesFeature = defineFeature({
  needs: { databases: databasesFeature, outbox: outboxFeature },
  create(kernel, { databases: { router, groups }, outbox }) {
    const { config, modules } = kernel;
    const parts = { ...kernel, router, groups, relay: outbox.relay };
    const mover = new Mover({ ...parts, ...config.moves, limits: config.pool });
    return {
      endpoints: connectionEndpoints({ ...parts, mover }),
      tasks: [
        handle(moveTenant, ({ moveId }) => modules.withLatest(() => mover.run(moveId))),
        handle(emptyOldOutboxes, (payload) => relayOldOutboxes(parts, payload)),
        handle(announceConnection, ({ tenantId }) =>
          modules.withLatest(() => runConnectionHooks(kernel, tenantId)),
        ),
      ],
    };
  },
});
