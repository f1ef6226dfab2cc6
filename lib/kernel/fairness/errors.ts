import { declareErrors } from "../../sdk/declare-errors";

export const fairnessErrors = declareErrors({
  RateLimited: {
    kind: "throttled",
    retry: "yes",
    meaning: "The caller, or its tenant, is past a limit for the minute",
    text: ({ limit, what, retryAfterSeconds }: { limit: number; what: string; retryAfterSeconds: number }) =>
      `The limit of ${limit} ${what} a minute is used up. Try again in ${retryAfterSeconds} s.`,
  },
  ShareUsed: {
    kind: "throttled",
    retry: { afterSeconds: 2 },
    meaning: "The tenant's own work fills its share of open requests, script threads or the host's database",
    text: ({ what }: { what: string }) =>
      `Your other work is using all of your share of ${what}. Try again in a moment.`,
  },
});
