import { declareErrors } from "../../sdk/declare-errors";

export const scriptErrors = declareErrors({
  ScriptFailed: {
    kind: "invalid",
    retry: "no",
    meaning: "A tenant's script threw, or went past its time or memory",
  },
});
