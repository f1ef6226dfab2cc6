import type { ISql } from "postgres";
import { moduleSchemaName } from "../../../sdk/database-names";
import type { Lease } from "../connection-pool";
import { leaveAllTenants } from "../isolation/all-tenants";
import { findLeak, findSchemaViolation, listNeighbours } from "../isolation/find-leak";
import { readTables } from "../isolation/read-tables";
import { applyRepairs, findRepairs } from "../isolation/secure-schema";
import { type Applied, MigrationHistory, refuseChangedParts, unusedMark } from "./migration-history";
import { inMigrationTransaction } from "./migration-lock";
import type { ModuleSchema } from "./module-schema";
import { migrationFailed } from "./parse-statements";
import type { MigrationPlan, Step } from "./plan-migration";
import { runOutsideTransaction } from "./run-outside-transaction";
import { enterMigration, runStatements } from "./run-statements";
import { findUnpinnedFunctions } from "./search-path";

/**
 * Applies the steps of pending migrations, each with its history row. Only this class commits, and only after
 * it has checked the tables, so a failure or a kill at any point leaves tenants apart.
 */
export class MigrationRun {
  /** The migrations that this run has committed. */
  readonly applied: string[] = [];
  private left: readonly Step[] = [];
  private readonly schema: string;
  private readonly history: MigrationHistory;

  constructor(
    private readonly lease: Lease,
    private readonly module: ModuleSchema,
    private readonly plans: readonly MigrationPlan[],
  ) {
    this.schema = moduleSchemaName(module.moduleId);
    this.history = new MigrationHistory(lease.sql, this.schema);
  }

  async run(): Promise<void> {
    for (this.left = this.stepsLeft(new Map()); this.left.length > 0; ) {
      const done = await inMigrationTransaction(this.lease.sql, async () => {
        // Another node may have applied some while this one waited for the lock.
        const applied = await this.history.read();
        this.left = this.stepsLeft(applied);
        const [next] = this.left;
        return next && !this.runsAlone(next) ? this.runUntilCommit(this.left, applied) : [];
      });
      this.applied.push(...done.filter(isLastOfFile).map(({ migration }) => migration.name));
      this.left = this.left.slice(done.length);
      if (done.length === 0 && this.left[0])
        await runOutsideTransaction(this.lease, this.module, this.left[0]);
    }
  }

  /** After a failure: the files that stay applied, and the part of the one that failed. */
  get kept(): string[] {
    const [next] = this.left;
    if (!next || this.plans.some(({ steps }) => steps[0] === next)) return this.applied;
    const line = next.statements[0]?.line;
    return [...this.applied, `${next.migration.name} up to its commit${line ? ` before line ${line}` : ""}`];
  }

  private stepsLeft(applied: Applied): Step[] {
    const steps = this.plans
      .flatMap(({ steps }) => steps)
      .filter(({ migration }) => !applied.has(migration.name));
    refuseChangedParts(steps, applied);
    return steps.filter(({ record }) => !applied.has(record.name));
  }

  private runsAlone(step: Step): boolean {
    return step.isOutsideTransaction && this.lease.keepsSession;
  }

  /** Normally commits after each file. Defers the commit while it would expose tenants' rows or break older code. */
  private async runUntilCommit(steps: readonly Step[], applied: Applied): Promise<Step[]> {
    const { lease, module, schema } = this;
    const isUnused = applied.size === 0 ? await this.createSchema() : applied.has(unusedMark);
    await enterMigration(lease, module);
    const neighbours = await listNeighbours(lease.sql, schema);
    let breaksOlderCode = false;
    for (const [index, step] of steps.entries()) {
      const next = steps[index + 1];
      await this.runStep(step);
      const searchPath = await enterMigration(lease, module);
      await checkDeferred(lease.sql, schema).catch((error: unknown) => {
        throw migrationFailed(step.migration.name, undefined, error);
      });
      await this.history.record(step.record);
      const needsTemporary = next !== undefined && (!isLastOfFile(step) || this.lendsTemporaryTables(step));
      if (!needsTemporary) await lease.sql.unsafe("discard temp");

      // An unused schema serves no requests, so check it for leaks only after the last migration.
      const shared = [...module.sharedTables, ...(next ? (module.onceSharedTables ?? []) : [])];
      const fault =
        (await findSchemaViolation(lease.sql, schema, neighbours)) ??
        (isUnused && next ? undefined : findLeak(await readTables(lease.sql, schema), shared));
      const mustCommit = !next || this.runsAlone(next);
      if (fault && mustCommit) throw fault;
      // Defer the commit: if a later file fails, the previous version keeps running and needs what this step drops.
      breaksOlderCode ||= step.dropsOrRenames && !isUnused;
      const waits = !step.needsCommit && (breaksOlderCode || needsTemporary);
      if (!mustCommit && (fault || waits)) continue;
      await this.seal(next ? undefined : searchPath);
      return steps.slice(0, index + 1);
    }
    return [];
  }

  private async runStep(step: Step): Promise<void> {
    const { lease, module, schema } = this;
    // TRUNCATE is revoked from the owner at each commit, so grant it again for a step that may use it.
    if (step.statements.some(({ text }) => /truncate/i.test(text))) {
      for (const { quoted, owner, isEnabled } of await readTables(lease.sql, schema))
        if (isEnabled) await lease.sql.unsafe(`grant truncate on ${quoted} to ${owner}`);
    }
    await runStatements(lease, module, step);
  }

  /** Returns whether the schema is empty. Tables without a history may hold data, and must survive a failure. */
  private async createSchema(): Promise<boolean> {
    const { sql, role } = this.lease;
    if (role !== "none") {
      const [database] = await sql`select current_database() as name`;
      await sql`grant create on database ${sql.identifier(database?.name)} to ${sql.identifier(role)}`;
    }
    await sql`select set_config('role', ${role}, true)`;
    await sql`create schema if not exists ${sql.identifier(this.schema)}`;
    const isEmpty = (await readTables(sql, this.schema)).length === 0;
    await this.history.create();
    if (isEmpty) await this.history.record({ name: unusedMark, hash: "" });
    return isEmpty;
  }

  /** Secures the schema before a commit. `searchPath` is given after the last migration, to pin it on functions. */
  private async seal(searchPath: string | undefined): Promise<void> {
    const { lease, module, schema } = this;
    await lease.sql.unsafe("set constraints all immediate");
    const repairs = await findRepairs(lease, schema, {
      ...module,
      mendsOpenTables: false,
      admitsAllTenants: true,
    });
    const pins = searchPath ? await findUnpinnedFunctions(lease.sql, schema, searchPath) : [];
    await applyRepairs(lease, { ...repairs, statements: [...repairs.statements, ...pins] });
    await leaveAllTenants(lease.sql);
  }

  /** Whether a later file reads a temporary table of this one or of an earlier one. */
  private lendsTemporaryTables(step: Step): boolean {
    const end = this.plans.findIndex(({ steps }) => steps.includes(step)) + 1;
    const made = this.plans.slice(0, end).flatMap(({ temporaryTables }) => temporaryTables);
    return this.plans.slice(end).some(({ usedTables }) => made.some((name) => usedTables.has(name)));
  }
}

function isLastOfFile({ record, migration }: Step): boolean {
  return record.name === migration.name;
}

/** Runs deferred constraint checks now, since a table with pending checks cannot be altered. */
async function checkDeferred(sql: ISql, schema: string): Promise<void> {
  const constraints = await sql`
    select distinct format('%I.%I', nspname, conname) as name, condeferred as "isDeferred"
    from pg_constraint join pg_namespace n on n.oid = connamespace where nspname = ${schema} and condeferrable`;
  const deferred = constraints.filter(({ isDeferred }) => isDeferred);
  for (const [some, mode] of [
    [constraints, "immediate"],
    [deferred, "deferred"],
  ] as const)
    if (some.length > 0) await sql.unsafe(`set constraints ${some.map(({ name }) => name).join()} ${mode}`);
}
