import type { PortalLogger } from "../../foundation/base/logger";
import { ConnectionHolder } from "../../foundation/data/connection-budget";
import type { ConnectionPool } from "../../foundation/data/connection-pool";
import type { ConnectionTarget } from "../../foundation/data/connection-strings/connection-target";
import type { HostDb } from "../../foundation/data/host-database";
import type { TenantRecord } from "../../foundation/data/tables/tenants";
import { UnitOfWork, type WriteGate } from "../../foundation/data/unit-of-work";
import { type Context, currentContext } from "../../sdk/context";
import { hostTenantId } from "../../sdk/database-names";
import type { Token } from "../../sdk/services";
import { type Registration, slotOf } from "../container/registration";
import type { Admission } from "../fairness/admission";
import { anonymousParty, type Fairness, partyOf } from "../fairness/fairness";
import type { Generation } from "../loader/generation";
import type { Generations } from "../loader/generations";
import { type Audited, unaudited } from "./audited";
import { executionErrors } from "./errors";
import { getTenant } from "./find-tenant";
import { actorOf, can, crossTo, type Principal } from "./principal";
import { warnWhenIdle } from "./warn-when-idle";
import { currentWork, type Origin, type Work } from "./work";

export interface ExecutorOptions {
  readonly pool: ConnectionPool;
  readonly log: PortalLogger;
  readonly db: HostDb;
  readonly generations: Generations;
  readonly fairness: Fairness;
  readonly admission: Admission;
  /** Whether the module runs under "portico module dev". */
  isDeveloped(generation: Generation, moduleId: string): boolean;
}

export interface WorkOptions {
  readonly principal: Principal;
  readonly moduleId: string;
  /** The tenant's own by default. */
  readonly generation?: Generation;
  readonly origin?: Origin;
  readonly isReadOnly?: boolean;
  /** It serves an endpoint or an action that anyone may call. */
  readonly isOpenToAll?: boolean;
  /** The address that was called. Strangers who call different ones do not wait for each other. */
  readonly path?: string;
  readonly holder?: ConnectionHolder;
  readonly depth?: number;
  /** The event or job that it is done for. */
  readonly cause?: string;
}

type WriteListener = (target: ConnectionTarget, tenantId: string | undefined) => void;

export interface OpenWork {
  readonly work: Work;
  end(): Promise<void>;
}

function provided(token: Token<unknown>): Registration {
  return { slots: [slotOf(token)], lifetime: "scoped", create: () => undefined };
}

const contextRegistration = provided(currentContext);
const workRegistration = provided(currentWork);

/** Every container needs these. The executor gives them their values in each scope. */
export const executionRegistrations: readonly Registration[] = [contextRegistration, workRegistration];

/** Gives each page, action, endpoint, hook and job its scope and its unit of work. */
export class Executor {
  private auditor: Audited = unaudited;
  private gateFor: ((tenant: TenantRecord) => WriteGate) | undefined;
  private readonly writeListeners: WriteListener[] = [];

  constructor(private readonly options: ExecutorOptions) {}

  readonly audited: Audited = (call, perform) => this.auditor(call, perform);

  /** Hook: what records actions and API writes. */
  auditWith(auditor: Audited): void {
    this.auditor = auditor;
  }

  /** Hook: what may refuse a tenant's writing transaction as it begins. */
  guardWrites(gateFor: (tenant: TenantRecord) => WriteGate): void {
    this.gateFor = gateFor;
  }

  /** Hook: called for each database in which a transaction may have committed. */
  onWritten(listener: WriteListener): void {
    this.writeListeners.push(listener);
  }

  /** Commits if `task` returns, and rolls back if it throws. */
  async run<T>(options: WorkOptions, task: (work: Work) => Promise<T>): Promise<T> {
    const { work, end } = this.open(options);
    try {
      const result = await task(work);
      try {
        await work.unit.commit();
        for (const follow of work.afterCommit) await follow();
      } finally {
        this.announceWrites(work);
      }
      return result;
    } finally {
      await end();
    }
  }

  /** For work that ends later than the call that starts it, as a streamed page does. */
  open(options: WorkOptions): OpenWork {
    const {
      principal,
      moduleId,
      origin,
      cause,
      depth = 0,
      isReadOnly = false,
      isOpenToAll,
      holder = new ConnectionHolder(),
    } = options;
    const { user, tenant } = principal;
    const generation = options.generation ?? this.options.generations.forTenant(tenant);
    const scope = generation.containerFor(tenant?.disabledModules).createScope();
    const log = this.options.log.child({ request: origin?.requestId, tenant: tenant?.id, module: moduleId });
    let hasEnded = false;
    const context: Context = {
      services: scope.services,
      user,
      tenant: tenant && { id: tenant.id, name: tenant.name },
      log,
      can: (permission) => can(principal, permission),
      asTenant: (name, task, { evenIfSuspended = false } = {}) => {
        // An `asTenant` call made after its request has ended uses the current generation, not the request's.
        const inherited = hasEnded ? {} : { generation, holder: new ConnectionHolder(holder), isReadOnly };
        const from = { principal, moduleId, origin, depth, cause, isOpenToAll, ...inherited };
        return this.runAsTenant(from, name, task, evenIfSuspended);
      },
      callOutside: async (call) => {
        for (const prepare of work.beforeCallOutside) await prepare();
        await unit.commitSoFar().finally(() => this.announceWrites(work));
        return call();
      },
    };
    const { pool, fairness, isDeveloped } = this.options;
    const party = partyOf(principal);
    const lane =
      principal.via === "portal" && !origin
        ? fairness.laneOf(party, "jobs", `${moduleId} ${cause}`)
        : fairness.laneOf(party, "connections", party === anonymousParty ? options.path : "");
    const unit = new UnitOfWork({
      lease(target) {
        fairness.markActive(party);
        const leased = pool.lease(target, holder, lane);
        return isDeveloped(generation, moduleId)
          ? leased.then((lease) => warnWhenIdle(lease, log, cause))
          : leased;
      },
      tenantId: tenant?.id ?? hostTenantId,
      isReadOnly,
      actor: () => {
        const { address, requestId } = origin ?? {};
        return JSON.stringify({
          ...actorOf(principal),
          address,
          requestId,
          details: cause && { cause },
        });
      },
      gate: () => (tenant ? this.gateFor?.(tenant) : undefined),
    });
    const work: Work = {
      context,
      principal,
      generation,
      unit,
      origin,
      moduleId,
      depth,
      log,
      beforeCallOutside: new Set(),
      afterCommit: [],
    };
    scope.provide(contextRegistration, context);
    scope.provide(workRegistration, work);
    generation.hold();
    const end = async (): Promise<void> => {
      hasEnded = true;
      await unit.rollback();
      await scope.dispose();
      generation.release();
    };
    return { work, end };
  }

  private announceWrites({ unit, principal }: Work): void {
    for (const target of unit.targets)
      for (const listener of this.writeListeners) listener(target, principal.tenant?.id);
  }

  private async runAsTenant<T>(
    from: WorkOptions,
    name: string | null,
    task: (context: Context) => Promise<T>,
    evenIfSuspended: boolean,
  ): Promise<T> {
    const { moduleId, origin, isReadOnly, isOpenToAll = false } = from;
    const tenant = name === null ? null : await getTenant(this.options.db, name);
    const isCrossing = tenant?.id !== from.principal.tenant?.id;
    if (isCrossing && tenant?.isSuspended && !evenIfSuspended)
      throw executionErrors.TenantSuspended(`${tenant.name} is suspended.`);
    const principal = isCrossing
      ? crossTo(from.principal, tenant, isOpenToAll)
      : { ...from.principal, tenant };
    const audited = isCrossing && principal.user && !isReadOnly ? this.audited : unaudited;
    return audited({ kind: "action", principal, origin, moduleId, action: "workAsTenant" }, (within) =>
      this.run({ ...from, principal }, async (work) => {
        const result = await within(work, {}, () => task(work.context));
        // Counted only once the code has accepted the caller, or any stranger could use up a tenant's share.
        if (isCrossing && isOpenToAll)
          await this.options.admission.countVisit(partyOf(principal), !isReadOnly);
        return result;
      }),
    );
  }
}
