import { declareErrors } from "../../sdk/declare-errors";

export const dataErrors = declareErrors({
  DatabaseUnreachable: {
    kind: "unavailable",
    retry: "yes",
    meaning: "A database does not take connections, or the connection was lost",
    textForTenants: "The database did not answer. Try again in a moment.",
  },
  DatabaseTimeout: {
    kind: "unavailable",
    retry: "yes",
    meaning: "A database did not answer within `pool.answerSeconds`",
  },
  DatabaseBusy: {
    kind: "unavailable",
    retry: { afterSeconds: 5 },
    meaning: "No connection was free within `pool.waitSeconds`",
    text: "The database is too busy to take this request. Try again in a moment.",
  },
  ConnectionShareUsed: {
    kind: "throttled",
    retry: { afterSeconds: 2 },
    meaning: "The tenant's own work kept its share of connections for all of `pool.waitSeconds`",
    text: "Your other requests are using all of your database connections. Try again in a moment.",
  },
  CannotCreateDatabase: {
    kind: "invalid",
    retry: "no",
    meaning: "A database is missing, and its user may not create it",
    text: ({ database, servers, user }: { database: string; servers: string; user: string }) =>
      `The database "${database}" does not exist on ${servers}, and user "${user}" may not create databases. Create it yourself, or grant the user CREATEDB.`,
    textForTenants: "The database does not exist. Ask whoever runs this portal.",
  },
  RestrictedRoleMissing: {
    kind: "unavailable",
    retry: "no",
    meaning: "A database's user skips row-level security, and cannot take on a role that does not",
    textForTenants: "The database is not set up to keep tenants apart. Ask whoever runs this portal.",
  },
});
