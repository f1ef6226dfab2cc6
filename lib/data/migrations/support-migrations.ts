import { currentTenantSql } from "../../sdk/database-names";
import { type Migration, toMigrations } from "./migration";

// The portal's own tables beside modules' data. Like any migration, one that is released never changes.

/** Records that something has been done, in the transaction that did it. */
export const receiptsTable = "__receipts";

const receipts = `
create table ${receiptsTable} (
  tenant_id uuid not null default ${currentTenantSql},
  key text not null,
  value text,
  expires_at timestamptz not null,
  primary key (tenant_id, key)
);
create index on ${receiptsTable} (tenant_id, expires_at);
alter table ${receiptsTable} enable row level security;
create policy tenant_isolation on ${receiptsTable} using (tenant_id = ${currentTenantSql});
`;

function named(sources: Record<string, string>): Migration[] {
  return toMigrations(Object.entries(sources).map(([name, sql]) => [`${name}.sql`, Buffer.from(sql)]));
}

/** These come first in every module's schema. */
export const moduleSupport: readonly Migration[] = named({ __portico_1_receipts: receipts });

/** These make up the schema `mod_portico`, which every database has once. */
export const databaseSupport: readonly Migration[] = [];
