import { and, eq, isNull, type SQL, sql } from "drizzle-orm";
import type { Cipher } from "../../foundation/base/cipher";
import { describeError } from "../../foundation/base/describe-error";
import type { PoolOptions } from "../../foundation/data/connection-pool";
import {
  type ConnectionTarget,
  describeTarget,
} from "../../foundation/data/connection-strings/connection-target";
import { parseConnectionString } from "../../foundation/data/connection-strings/parse-connection-string";
import type { HostDb } from "../../foundation/data/host-database";
import { hiddenFields, leftovers, tenantMoves, tenantSchemas } from "../../foundation/data/tables/fleet";
import { tenants } from "../../foundation/data/tables/tenants";
import { withWatchedPool } from "../../foundation/data/with-watched-pool";
import type { PackageStore } from "../../kernel/packages/package-store";
import { portalModuleId } from "../../sdk/names";
import { PorticoError } from "../../sdk/portico-error";
import type { Router } from "../databases";
import {
  defaultName,
  finishPurge,
  type Leftover,
  listModulesWithData,
  unlessDatabaseIsMissing,
} from "../databases";
import { eraseRows } from "./erase-rows";
import { erasureErrors } from "./errors";

export interface CleanerOptions {
  readonly db: HostDb;
  readonly limits: PoolOptions;
  readonly router: Router;
  readonly packages: PackageStore;
  readonly cipher: Cipher;
}

interface Place {
  readonly moduleId: string;
  readonly connection: string;
  readonly connectionString: string;
}

/** Deletes tenants' and modules' data. Each piece is on record until it is gone, and one that fails holds up no other. */
export class Cleaner {
  constructor(private readonly options: CleanerOptions) {}

  /** Erases a tenant's rows from the host's databases. The tenant's own databases are left untouched. */
  async eraseTenant({ id, name = id }: { id: string; name?: string }): Promise<void> {
    const { router, packages } = this.options;
    const modules = [
      ...(await listModulesWithData(packages)),
      { moduleId: portalModuleId, connection: defaultName },
    ];
    for (const { moduleId, connection } of modules) {
      const { connectionString } = await router.routeFor(null, connection);
      await this.record({ moduleId, connection, connectionString }, { tenantId: id, tenantName: name });
    }
    await this.remove(eq(leftovers.tenantId, id));
  }

  /** Drops a module's data from all its databases, including copies left by moves. Throws if any data remains. */
  async purgeModule(moduleId: string, connections: readonly string[]): Promise<void> {
    const { db, cipher } = this.options;
    for (const connection of connections) {
      for (const connectionString of (await this.stringsFor(connection)).values())
        await this.record({ moduleId, connection, connectionString });
    }
    const hasCopy = sql`${tenantMoves.sources} @> ${JSON.stringify([{ moduleId }])}::jsonb`;
    for (const { id, sources } of await db.select().from(tenantMoves).where(hasCopy)) {
      for (const source of sources.filter((each) => each.moduleId === moduleId))
        await this.record({ ...source, connectionString: cipher.open(source.connectionString) });
      const others = sources.filter((each) => each.moduleId !== moduleId);
      await db.update(tenantMoves).set({ sources: others }).where(eq(tenantMoves.id, id));
    }
    // First, so that no database is on record as current with its schema gone.
    await db.delete(tenantSchemas).where(eq(tenantSchemas.moduleId, moduleId));
    const left = await this.remove(and(eq(leftovers.moduleId, moduleId), isNull(leftovers.tenantId)));
    if (left.length === 0)
      return void (await db.delete(hiddenFields).where(eq(hiddenFields.moduleId, moduleId)));
    const named = left.slice(0, 3).map(({ database, error }) => `${database}: ${error}`);
    throw erasureErrors.PurgeIncomplete(
      `The data is deleted, except in ${left.length === 1 ? "one database" : `${left.length} databases`}. ${named.join(" ")} Databases shows what is left, and it is tried again.`,
    );
  }

  /** One leftover, or all. */
  async retry(id?: string): Promise<void> {
    await this.remove(id === undefined ? undefined : eq(leftovers.id, id));
  }

  private async record(
    { moduleId, connection, connectionString }: Place,
    tenant?: Pick<Leftover, "tenantId" | "tenantName">,
  ): Promise<void> {
    const { db, cipher } = this.options;
    const database = describeTarget(parseConnectionString(connectionString));
    const route = { connection, connectionString: cipher.seal(connectionString) };
    await db
      .insert(leftovers)
      .values({ moduleId, database, route, ...tenant })
      .onConflictDoNothing();
  }

  /** Returns those that failed. */
  private async remove(where: SQL | undefined): Promise<Leftover[]> {
    const { db } = this.options;
    const strings = new Map<string, Promise<Map<string, string>>>();
    const unreachable = new Map<string, unknown>();
    let left = await db.select().from(leftovers).where(where);
    // Foreign keys between modules can block a delete, so repeat while each round makes progress.
    for (let before = Number.POSITIVE_INFINITY; left.length > 0 && left.length < before; ) {
      before = left.length;
      const failed: Leftover[] = [];
      for (const leftover of left) {
        const { id, database, route } = leftover;
        try {
          if (unreachable.has(database)) throw unreachable.get(database);
          if (!strings.has(route.connection))
            strings.set(route.connection, this.stringsFor(route.connection));
          // The string in use may have a newer password than the one on record.
          const inUse = (await strings.get(route.connection))?.get(database);
          await this.removeFrom(
            parseConnectionString(inUse ?? this.options.cipher.open(route.connectionString)),
            leftover,
          );
        } catch (thrown) {
          if (PorticoError.is(thrown) && thrown.kind === "unavailable") unreachable.set(database, thrown);
          const error = describeError(thrown);
          await db.update(leftovers).set({ error }).where(eq(leftovers.id, id));
          failed.push({ ...leftover, error });
        }
      }
      left = failed;
    }
    return left;
  }

  private removeFrom(target: ConnectionTarget, leftover: Leftover): Promise<void> {
    const { db, limits, packages } = this.options;
    const { id, tenantId, moduleId } = leftover;
    return withWatchedPool(limits, async (pool) => {
      if (tenantId === null) return finishPurge({ db, pool }, target, leftover);
      await eraseRows({ db, pool, packages }, target, {
        tenantId,
        moduleIds: [moduleId],
        isDeleted: true,
      }).catch(unlessDatabaseIsMissing);
      await db.delete(leftovers).where(eq(leftovers.id, id));
    });
  }

  /** The host's and all tenants' connection strings for this connection name, keyed by database. */
  private async stringsFor(connection: string): Promise<Map<string, string>> {
    const { db, router } = this.options;
    const strings = new Map<string, string>();
    for (const side of [...(await db.select().from(tenants)), null]) {
      const { target, connectionString } = await router.routeFor(side, connection);
      strings.set(describeTarget(target), connectionString);
    }
    return strings;
  }
}
