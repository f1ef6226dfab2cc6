import { declareErrors } from "../../sdk/declare-errors";

export const databaseErrors = declareErrors({
  DatabaseNotReady: {
    kind: "unavailable",
    retry: { afterSeconds: 5 },
    meaning: "The tenant's database is being migrated, or its migration has failed",
    text: ({ name }: { name: string }) =>
      `The database of ${name} is not ready yet. Try again in a moment; if this lasts, the host can see the cause under Databases.`,
  },
  WorkUnderWay: {
    kind: "conflict",
    retry: { afterSeconds: 2 },
    meaning: "An earlier call with the same key has not ended yet",
    text: "An earlier call with the same key is under way. Try again in a moment, for its answer.",
  },
  TenantMoving: {
    kind: "unavailable",
    retry: { afterSeconds: 2 },
    meaning: "The tenant's writes are paused for a move",
    text: ({ name }: { name: string }) =>
      `The data of ${name} is being moved, so changes are paused. Nothing was saved. Try again in a moment.`,
  },
});
