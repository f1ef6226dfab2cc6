import { existsSync } from "node:fs";

/** Debian puts PgBouncer where only root has it on PATH. */
export function findPooler() {
  const program = process.env.PORTICO_PGBOUNCER || "/usr/sbin/pgbouncer";
  return existsSync(program) ? program : undefined;
}
