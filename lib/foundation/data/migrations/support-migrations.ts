import { currentTenantSql, hostTenantId } from "../../../sdk/database-names";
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

const outbox = `
create table outbox (
  position bigint generated always as identity primary key,
  id uuid not null default gen_random_uuid(),
  tenant_id uuid not null,
  kind text not null,
  name text not null,
  payload json not null,
  depth integer not null default 0,
  run_at timestamptz,
  at timestamptz not null default clock_timestamp()
) with (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000);
`;

const history = `
create function record_change() returns trigger language plpgsql as $$
declare
  options constant jsonb := tg_argv[0];
  old_row jsonb := case when tg_op <> 'INSERT' then to_jsonb(old) end;
  new_row jsonb := case when tg_op <> 'DELETE' then to_jsonb(new) end;
  whole constant jsonb := coalesce(new_row, old_row);
  masked jsonb := '[]';
  path text[];
begin
  if current_setting('portico.history', true) = 'off' then return null; end if;
  for index in 0 .. jsonb_array_length(options -> 'exclude') - 1 loop
    path := array(select jsonb_array_elements_text(options -> 'exclude' -> index));
    old_row := old_row #- path;
    new_row := new_row #- path;
  end loop;
  if old_row = new_row then return null; end if;
  for index in 0 .. jsonb_array_length(options -> 'mask') - 1 loop
    path := array(select jsonb_array_elements_text(options -> 'mask' -> index));
    if (old_row #>> path) is distinct from (new_row #>> path) then masked := masked || jsonb_build_array(path); end if;
    old_row := old_row #- path;
    new_row := new_row #- path;
  end loop;
  insert into mod_portico.outbox (tenant_id, kind, name, payload) values (
    coalesce((whole ->> 'tenant_id')::uuid, ${currentTenantSql}, '${hostTenantId}'), 'change', options ->> 'name',
    json_build_object(
      'key', (select string_agg(whole ->> name, ',') from jsonb_array_elements_text(options -> 'key') name),
      'old', old_row - 'tenant_id', 'new', new_row - 'tenant_id', 'masked', masked,
      'actor', nullif(current_setting('portico.actor', true), '')::json));
  return null;
end $$;
`;

function named(sources: Record<string, string>): Migration[] {
  return toMigrations(Object.entries(sources).map(([name, sql]) => [`${name}.sql`, Buffer.from(sql)]));
}

/** These come first in every module's schema. */
export const moduleSupport: readonly Migration[] = named({ __portico_1_receipts: receipts });

/** These make up the schema `mod_portico`, which every database has once. */
export const databaseSupport: readonly Migration[] = named({
  "0001_outbox": outbox,
  "0002_history": history,
});
