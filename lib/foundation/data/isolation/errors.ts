import { declareErrors } from "../../../sdk/declare-errors";

export const isolationErrors = declareErrors({
  TableNotIsolated: {
    kind: "invalid",
    retry: "no",
    meaning: "A migration would let tenants reach each other's rows",
  },
});
