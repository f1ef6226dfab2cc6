import { declareErrors } from "./declare-errors";
import { fieldErrorKinds } from "./portico-error";

export const commonErrors = declareErrors({
  ValidationFailed: {
    kind: fieldErrorKinds.ValidationFailed,
    retry: "no",
    meaning: "The input is not valid. `errors` has a message for each field",
  },
  AlreadyExists: {
    kind: fieldErrorKinds.AlreadyExists,
    retry: "no",
    meaning: "A value that has to be unique is taken",
  },
  NotFound: {
    kind: "not-found",
    retry: "no",
    meaning: "There is no such thing, or its module is off",
  },
  ConcurrencyConflict: {
    kind: "conflict",
    retry: "yes",
    meaning: "Someone else changed it first. Read it again before the retry",
  },
  Unauthenticated: {
    kind: "unauthenticated",
    retry: "no",
    meaning: "There is no valid token or session",
  },
  Forbidden: {
    kind: "forbidden",
    retry: "no",
    meaning: "The caller lacks the permission, or is on the wrong side",
  },
  InvalidFile: {
    kind: "invalid",
    retry: "no",
    meaning: "A file cannot be read. The text has its name and line",
  },
  UnknownTable: {
    kind: "not-found",
    retry: "no",
    meaning: "`mapTables` was asked for a table that it does not have",
  },
});
