import { declareErrors } from "../../../sdk/declare-errors";

export const embeddedErrors = declareErrors({
  EmbeddedDatabaseFailed: {
    kind: "unavailable",
    retry: "no",
    meaning: "The embedded PostgreSQL did not start",
    text: ({ verb, log, tail }: { verb: string; log: string; tail: string }) =>
      `The embedded PostgreSQL could not ${verb}. Mend the cause below, or set DATABASE_URL. From ${log}:\n${tail}`,
  },
  EmbeddedDatabaseMissing: {
    kind: "unavailable",
    retry: "no",
    meaning: "There is no embedded PostgreSQL for this platform",
    text: ({ platform }: { platform: string }) =>
      `The embedded PostgreSQL is not installed for ${platform}. Set DATABASE_URL to use a server of your own.`,
  },
});
