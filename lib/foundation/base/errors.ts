import { declareErrors } from "../../sdk/declare-errors";

export const baseErrors = declareErrors({
  WrongSecret: {
    kind: "unavailable",
    retry: "no",
    meaning: "A stored secret was encrypted with another `PORTICO_SECRET`",
  },
});
