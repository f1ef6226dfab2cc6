import { declareErrors } from "../../sdk/declare-errors";

export const erasureErrors = declareErrors({
  PurgeIncomplete: {
    kind: "unavailable",
    retry: "yes",
    meaning: "A purge could not reach all databases",
  },
});
