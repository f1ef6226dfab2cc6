import { declareErrors } from "../../sdk/declare-errors";

export const executionErrors = declareErrors({
  TooDeep: {
    kind: "invalid",
    retry: "no",
    meaning: "The input is nested deeper than `api.maxDepth`",
    text: ({ maxDepth }: { maxDepth: number }) =>
      `The input is nested deeper than the limit of ${maxDepth} levels.`,
  },
  TenantNotFound: {
    kind: "not-found",
    retry: "no",
    meaning: "There is no such tenant",
  },
  TenantSuspended: {
    kind: "forbidden",
    retry: "no",
    meaning: "The tenant is suspended",
  },
  FeatureNotInPlan: {
    kind: "forbidden",
    retry: "no",
    meaning: "The tenant's plan does not include the feature",
    text: ({ title }: { title: string }) =>
      `Your plan does not include "${title}". Ask whoever runs this portal for a plan that does.`,
  },
  LimitReached: {
    kind: "conflict",
    retry: "no",
    meaning: "The tenant has as many as its plan allows",
    text: ({ title, maximum, used }: { title: string; maximum: number; used: number }) =>
      `Your plan's limit "${title}" is ${maximum.toLocaleString("en")}, and you have ${used.toLocaleString("en")}. Make room, or ask whoever runs this portal for more.`,
  },
  ActionNotFound: {
    kind: "not-found",
    retry: "no",
    meaning: "The action's module has been updated or switched off",
  },
  SideChanged: {
    kind: "conflict",
    retry: "no",
    meaning: "Another tab has switched the session to another side",
  },
  InvalidValue: {
    kind: "invalid",
    retry: "no",
    meaning: "The database cannot store a value",
  },
  ConstraintViolation: {
    kind: "invalid",
    retry: "no",
    meaning: "A value breaks a constraint of its table",
    text: "A value is missing, or is not allowed.",
  },
  ReferenceViolation: {
    kind: "conflict",
    retry: "no",
    meaning: "A related record is missing, or is still referred to",
    text: "A related record is missing, or still refers to this one.",
  },
});
