import { sql } from "drizzle-orm";
import type { PgColumn } from "drizzle-orm/pg-core";
import { type Cipher, sealedPattern } from "../base/cipher";
import type { HostDb } from "./host-database";
import { leftovers, tenantMoves } from "./tables/fleet";
import { deliveries } from "./tables/messages";
import { secrets, settings } from "./tables/settings";
import { tenants } from "./tables/tenants";

/** Every JSON column that can hold a sealed value. */
const sealedColumns: readonly PgColumn[] = [
  tenants.connections,
  tenantMoves.connections,
  tenantMoves.sources,
  leftovers.route,
  settings.value,
  secrets.value,
  deliveries.payload,
];

/** How many rows hold a sealed value. */
export async function countSealed(db: HostDb): Promise<number> {
  const counts = await Promise.all(
    sealedColumns.map((column) => db.$count(column.table, sql`${column}::text ~ ${sealedPattern.source}`)),
  );
  return counts.reduce((sum, count) => sum + count);
}

/** Encrypts every stored secret again with the current key, all or nothing. Returns how many. */
export function rotateSecrets(db: HostDb, cipher: Cipher): Promise<number> {
  return db.transaction(async (transaction) => {
    let count = 0;
    for (const column of sealedColumns) {
      const rows = await transaction.execute<{ place: string; text: string }>(
        sql`select ctid::text as place, ${column}::text as text from ${column.table} where ${column}::text ~ ${sealedPattern.source} for update`,
      );
      for (const { place, text } of rows) {
        const resealed = text.replace(sealedPattern, (sealed) => {
          count += 1;
          return cipher.seal(cipher.open(sealed));
        });
        await transaction.execute(
          sql`update ${column.table} set ${sql.identifier(column.name)} = ${resealed}::jsonb where ctid = ${place}::tid`,
        );
      }
    }
    return count;
  });
}
