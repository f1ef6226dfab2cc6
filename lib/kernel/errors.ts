import { declareErrors } from "../sdk/declare-errors";

export const kernelErrors = declareErrors({
  HostDatabaseFailed: {
    kind: "unavailable",
    retry: "yes",
    meaning: "The host database could not be reached or migrated at the start",
  },
  TransactionPooler: {
    kind: "invalid",
    retry: "no",
    meaning: "`DATABASE_URL` is a pooler in transaction mode",
    text: ({ servers }: { servers: string }) =>
      `${servers} is a pooler in transaction mode, and the host database needs sessions of its own. Use the direct address, or a pooler in session mode. On Neon that is the host without "-pooler", and on Supabase port 5432.`,
  },
});
