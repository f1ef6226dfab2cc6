import { and, eq, sql } from "drizzle-orm";
import { withTimeout } from "../../foundation/base/with-timeout";
import {
  type ConnectionTarget,
  describeTarget,
  fingerprintOf,
} from "../../foundation/data/connection-strings/connection-target";
import type { HostDb } from "../../foundation/data/host-database";
import { type schemaStatuses, tenantSchemas } from "../../foundation/data/tables/fleet";
import { modules } from "../../foundation/data/tables/modules";
import type { TenantRecord } from "../../foundation/data/tables/tenants";
import type { Executor } from "../../kernel/execution/executor";
import { portalPrincipal } from "../../kernel/execution/principal";
import type { Work } from "../../kernel/execution/work";
import type { Generation } from "../../kernel/loader/generation";
import type { ModuleInstance } from "../../kernel/loader/module-instance";
import type { Logger } from "../../sdk/context";
import { hostTenantId } from "../../sdk/database-names";
import type { PorticoError } from "../../sdk/portico-error";
import { databaseErrors } from "./errors";
import type { Migrator } from "./migrator";
import type { Router } from "./router";

/** One module's data for one tenant, or for the host. */
export interface Placement {
  readonly module: ModuleInstance;
  readonly tenant: TenantRecord | null;
  readonly target: ConnectionTarget;
  readonly generation: Generation;
}

/** The database that a module has for some work, once it is migrated and seeded for that tenant. */
export type DatabaseOf = (work: Work, module: ModuleInstance) => Promise<ConnectionTarget>;

export interface ProvisionerOptions {
  readonly db: HostDb;
  readonly migrator: Migrator;
  readonly router: Router;
  readonly executor: Executor;
  readonly requestWaitSeconds: number;
  readonly log: Logger;
}

/** Seeds, and keeps a module's code away from a schema that is behind it or has not been checked. */
export class Provisioner {
  private readonly ready = new WeakMap<ModuleInstance, Map<string, true | Promise<void>>>();
  private readonly seeding = new WeakMap<Work, ModuleInstance>();

  constructor(private readonly options: ProvisionerOptions) {}

  /** The module's database for this work, once it is ready. One that is behind is prepared now, ahead of the queue. */
  async databaseOf(work: Work, module: ModuleInstance): Promise<ConnectionTarget> {
    const { router, requestWaitSeconds, log } = this.options;
    const { target } = await router.routeIn(work.context.services, module.database?.connection ?? "");
    const placement = { module, target, tenant: work.principal.tenant, generation: work.generation };
    const known = this.readyFor(module);
    const key = keyOf(placement);
    if (known.get(key) === true || this.seeding.get(work) === module) return target;
    if (!known.has(key)) {
      const attempt = this.catchUp(placement);
      known.set(key, attempt);
      attempt.catch((error: unknown) => {
        known.delete(key);
        if (!databaseErrors.DatabaseNotReady.is(error))
          log.warn("A database is not ready", { module: module.id, error });
      });
    }
    await withTimeout<unknown>(known.get(key), requestWaitSeconds * 1000, () => notReady(module)).catch(() =>
      Promise.reject(notReady(module)),
    );
    return target;
  }

  async seed(placement: Placement): Promise<void> {
    const { module, tenant, target, generation } = placement;
    const seeders = generation.components.filter((each) => each.module === module && each.component.seed);
    // A module that is switched off is seeded too, so that switching it on needs no wait.
    const needed = [module.id, ...generation.requirementsOf(module.id)];
    const withModuleOn = tenant && {
      ...tenant,
      disabledModules: tenant.disabledModules.filter((id) => !needed.includes(id)),
    };
    if (seeders.length > 0) {
      await this.options.executor.run(
        { principal: portalPrincipal(withModuleOn), moduleId: module.id, generation },
        async (work) => {
          this.seeding.set(work, module);
          // Lock, so that two nodes cannot both see the tenant as unseeded and seed it twice.
          const text = "select pg_advisory_xact_lock(hashtext('portico seed'), hashtext($1))";
          await work.unit.execute(target, {
            text,
            params: [`${module.id} ${tenant?.id}`],
          });
          for (const { component } of seeders)
            await work.unit.atomically(async () => component.seed?.(work.context));
        },
      );
    }
    this.readyFor(module).set(keyOf(placement), true);
  }

  /** Marks the tenant's schema as current. Does nothing if another version of the module is now installed. */
  async recordCurrent(
    { module, tenant, target }: Omit<Placement, "generation">,
    db = this.options.db,
  ): Promise<void> {
    const { version } = module.manifest;
    await db.execute(sql`
      insert into ${tenantSchemas} ("tenantId", "moduleId", database, version, status)
      select ${tenant?.id ?? hostTenantId}::uuid, id, ${describeTarget(target)}, version, 'current'
      from ${modules} where id = ${module.id} and version = ${version}
      on conflict ("tenantId", "moduleId") do update
      set version = excluded.version, status = 'current', error = null, "updatedAt" = now()
      where ${tenantSchemas}.database = excluded.database`);
  }

  private async catchUp(placement: Placement): Promise<void> {
    const { module, target, generation } = placement;
    const { migrator } = this.options;
    generation.hold();
    try {
      let status = await this.statusOf(placement);
      if (status === "current" && !migrator.hasChecked(module, target)) {
        await migrator.check(module, target);
        // The check may have found the schema gone.
        status = await this.statusOf(placement);
      }
      if (status === "failed") throw notReady(module);
      if (status !== "current") {
        await migrator.migrate(module, target);
        await this.seed(placement);
        await this.recordCurrent(placement);
      }
      this.readyFor(module).set(keyOf(placement), true);
    } finally {
      generation.release();
    }
  }

  private async statusOf({ module, tenant, target }: Placement): Promise<(typeof schemaStatuses)[number]> {
    const [row] = await this.options.db
      .select()
      .from(tenantSchemas)
      .where(
        and(eq(tenantSchemas.tenantId, tenant?.id ?? hostTenantId), eq(tenantSchemas.moduleId, module.id)),
      );
    return row?.version === module.manifest.version && row.database === describeTarget(target)
      ? row.status
      : "behind";
  }

  private readyFor(module: ModuleInstance): Map<string, true | Promise<void>> {
    const known = this.ready.get(module) ?? new Map();
    this.ready.set(module, known);
    return known;
  }
}

function keyOf({ tenant, target }: Placement): string {
  return `${tenant?.id} ${tenant?.connectionsVersion} ${fingerprintOf(target)}`;
}

function notReady({ manifest }: ModuleInstance): PorticoError {
  return databaseErrors.DatabaseNotReady({ name: manifest.name });
}
