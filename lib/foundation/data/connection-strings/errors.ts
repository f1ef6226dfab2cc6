import { declareErrors } from "../../../sdk/declare-errors";

export const connectionStringErrors = declareErrors({
  // Its text must never quote a value, since any of them could be a misplaced password.
  InvalidConnectionString: {
    kind: "invalid",
    retry: "no",
    meaning: "A connection string is malformed, or its database cannot be reached",
  },
});
