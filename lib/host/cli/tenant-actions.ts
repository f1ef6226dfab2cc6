import { applyMigrations, type FleetPage, indexGroups, readFleet } from "../../features/databases";
import {
  changeConnections,
  connectionChange,
  listConnectionNames,
  listMoves,
  type MoveView,
} from "../../features/moves";
import { createTenant, listTenants, newTenant } from "../../features/tenancy";
import { migrationErrors } from "../../foundation/data/migrations/errors";
import { findJob } from "../../foundation/jobs/job-queue";
import { getTenant } from "../../kernel/execution/find-tenant";
import { parseInput } from "../../kernel/execution/parse-input";
import type { PortalConnection } from "../portal/connect-portal";
import { audited } from "./audited";
import { note, table } from "./output";
import { follow, waitFor } from "./with-portal";

type Result = [data: unknown, text: string];

const progressMs = 2000;
const everything = { limit: 1_000_000, offset: 0 };

export async function create({ db, config }: PortalConnection, input: object): Promise<Result> {
  const tenant = await audited(db, "createTenant", input, async () =>
    createTenant(db, await parseInput(newTenant, input, config.api.maxDepth)),
  );
  const password = tenant.adminPassword
    ? `\n  Password: ${tenant.adminPassword}\nThe password is shown only this once.`
    : "";
  return [
    tenant,
    `Created ${tenant.name}. Its administrator signs in with\n  Tenant:   ${tenant.name}\n  Email:    ${tenant.adminEmail}${password}`,
  ];
}

export async function list({ db }: PortalConnection): Promise<Result> {
  const { items } = await listTenants(db, everything);
  const rows = items.map((each) => [
    each.name,
    each.isSuspended ? "suspended" : "active",
    each.hasOwnDatabase ? "own" : "shared",
    each.id,
  ]);
  return [
    items,
    items.length > 0 ? table(["NAME", "STATUS", "DATABASE", "ID"], rows) : "There are no tenants.",
  ];
}

export async function migrate(portal: PortalConnection, name: string | undefined): Promise<Result> {
  await portal.requireNode();
  const tenantId = name === undefined ? undefined : (await getTenant(portal.db, name)).id;
  const { counts, items } = await audited(portal.db, "applyMigrations", { tenant: name }, () =>
    settle(portal, tenantId),
  );
  return [{ counts, items }, `Every database is current (${counts.current} checked).`];
}

async function settle(portal: PortalConnection, tenantId: string | undefined): Promise<FleetPage> {
  const { db } = portal;
  const planId = await applyMigrations(db, tenantId);
  await waitFor(portal, async () => {
    const job = await findJob(db, planId);
    if (job?.error) throw migrationErrors.MigrationFailed(job.error);
    return job ? undefined : true;
  });
  let shown = "";
  await waitFor(portal, async () => {
    const { current, behind, running, failed } = (await readFleet(db, { tenantId, limit: 1, offset: 0 }))
      .counts;
    const line = `  ${current} current, ${running} running, ${behind} behind, ${failed} failed`;
    if (line !== shown) note(line);
    shown = line;
    return behind + running === 0 ? true : undefined;
  });
  const fleet = await readFleet(db, { tenantId, ...everything });
  const failures = fleet.items
    .filter(({ status }) => status === "failed")
    .map((each) => `${each.tenant}, ${each.module}: ${each.error}`);
  if (failures.length > 0)
    throw migrationErrors.MigrationFailed(`Some databases failed.\n${failures.join("\n")}`);
  return fleet;
}

interface ConnectionFlags {
  readonly database: string;
  readonly moveData?: boolean;
  readonly replace?: boolean;
  readonly keepShared?: boolean;
}

export async function setConnection(
  portal: PortalConnection,
  name: string,
  text: string,
  { database, moveData, replace, keepShared }: ConnectionFlags,
): Promise<Result> {
  const { db, config } = portal;
  await portal.requireNode();
  const tenant = await getTenant(db, name);
  const input = {
    strings: { [database]: text },
    data: moveData ? "move" : "start-empty",
    replaceExisting: replace,
    keepSharedRows: keepShared,
  };
  const groups = indexGroups(config.databases);
  const queued = await audited(db, "changeConnections", { ...input, tenant: tenant.name }, async () =>
    changeConnections(
      { db, cipher: await portal.cipher(), groups },
      tenant.id,
      await parseInput(connectionChange, input, config.api.maxDepth),
    ),
  );
  if (!queued) {
    const names = await listConnectionNames(db, groups);
    note(
      names.has(database.trim().toLowerCase())
        ? `${tenant.name} now sees only what the new database holds. Its earlier rows stay where they were; --move-data takes them along.`
        : `No module uses the name "${database}" yet, so no data goes there. The names in use: ${[...names.values()].join(", ")}.`,
    );
  }
  const move = queued && (await followMove(portal, tenant.id, queued.id));
  await settle(portal, tenant.id);
  const kept = move?.sources.length
    ? " The old rows are kept until you remove them on the tenant's connection page."
    : "";
  return [
    { tenant: tenant.name, database, move },
    `The ${database} connection string of ${tenant.name} is ${text.trim() ? "set" : "removed"}.${kept}`,
  ];
}

function followMove(portal: PortalConnection, tenantId: string, moveId: number): Promise<MoveView> {
  let shown = { rows: 0, at: 0 };
  const read = async (): Promise<MoveView | undefined> =>
    (await listMoves(portal.db, tenantId)).find(({ id }) => id === moveId);
  return follow(portal, read, note, ({ copiedRows, totalRows }) => {
    const isDue = copiedRows === totalRows || Date.now() - shown.at > progressMs;
    if (totalRows === null || copiedRows === shown.rows || !isDue) return;
    note(`    ${copiedRows.toLocaleString("en")} of ${totalRows.toLocaleString("en")} rows`);
    shown = { rows: copiedRows, at: Date.now() };
  });
}
