import type { Sql } from "postgres";
import { errorCode } from "../base/describe-error";
import { connectionFailure } from "./connection-failure";
import { type ConnectionTarget, describeServers } from "./connection-strings/connection-target";
import { dataErrors } from "./errors";
import { withClient } from "./open-client";

const missingDatabase = "3D000";
const answerSeconds = 10;
const alreadyExists = ["42P04", "23505"];

/** Whether the database exists. Throws, with the cause, if it can be neither reached nor created. */
export async function probeDatabase(target: ConnectionTarget): Promise<"exists" | "can-create"> {
  try {
    await withClient(target, (sql) => sql`select 1`, { query_timeout: answerSeconds, cancel_timeout: 1 });
    return "exists";
  } catch (error) {
    if (errorCode(error) !== missingDatabase) throw connectionFailure(error, target);
  }
  const [role] = await onServerOf(
    target,
    (sql) => sql`select rolcreatedb or rolsuper as "mayCreate" from pg_roles where rolname = current_user`,
  );
  if (role?.mayCreate) return "can-create";
  throw dataErrors.CannotCreateDatabase({
    database: target.database,
    servers: describeServers(target),
    user: target.user,
  });
}

export async function ensureDatabase(target: ConnectionTarget): Promise<void> {
  if ((await probeDatabase(target)) === "exists") return;
  await onServerOf(target, async (sql) => {
    try {
      // Copying a template fails while anyone is connected to it, and template0 accepts no connections.
      await sql`create database ${sql.identifier(target.database)} template template0`;
    } catch (error) {
      if (!alreadyExists.includes(errorCode(error) ?? "")) throw error;
    }
  });
}

async function onServerOf<T>(target: ConnectionTarget, work: (sql: Sql) => Promise<T>): Promise<T> {
  const attempt = (database: string): Promise<T> => withClient({ ...target, database }, work);
  try {
    return await attempt("postgres").catch((error: unknown) => {
      if (errorCode(error) === missingDatabase) return attempt("template1");
      throw error;
    });
  } catch (error) {
    throw connectionFailure(error, target);
  }
}
