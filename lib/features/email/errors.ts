import { declareErrors } from "../../sdk/declare-errors";

export const emailErrors = declareErrors({
  EmailNotSetUp: {
    kind: "conflict",
    retry: "no",
    meaning: "There is no mail server",
  },
  EmailFailed: {
    kind: "unavailable",
    retry: "yes",
    meaning: "The mail server did not take the email",
  },
});
