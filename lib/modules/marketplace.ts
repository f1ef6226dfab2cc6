import { quoteList } from "../base/quote-list";
import type { HostDb } from "../data/host-database";
import { PorticoError } from "../sdk/portico-error";
import { listInstalled } from "./installed-modules";
import { type Operation, OperationQueue } from "./operations/operation-queue";
import type { OperationRequest } from "./operations/operation-request";
import { cannot, type Inventory, type Plan, planOperation } from "./operations/plan-operation";
import { PackageStore, type Release } from "./packages/package-store";

export type Trust = "bundled" | "unsigned";

/** What screens, the API and commands ask about modules. It needs the database only, and runs no module. */
export class Marketplace {
  readonly packages: PackageStore;
  readonly operations: OperationQueue;

  constructor(readonly db: HostDb) {
    this.packages = new PackageStore(db);
    this.operations = new OperationQueue(db);
  }

  async inventory(): Promise<Inventory> {
    const [installed, releases] = await Promise.all([listInstalled(this.db), this.packages.list()]);
    return { installed, releases };
  }

  async plan(request: OperationRequest): Promise<Plan> {
    return planOperation(request, await this.inventory());
  }

  trustOf({ source }: Release): Trust {
    return source === "bundled" ? "bundled" : "unsigned";
  }

  /** The plan's packages that need explicit consent. One that has run here before has had it. */
  needingConsent({ releases }: Plan): Release[] {
    return releases.filter((release) => release.outcome !== "ran" && this.trustOf(release) !== "bundled");
  }

  /** The plan, if nothing blocks it and the request has every consent that it needs. */
  async approve(request: OperationRequest): Promise<Plan> {
    const plan = await this.plan(request);
    const refuse = (code: string, why: string): PorticoError =>
      new PorticoError("conflict", code, cannot(request, why));
    if (plan.blocker) throw new PorticoError("conflict", "OperationBlocked", plan.blocker);
    const unsigned = this.needingConsent(plan).map(({ moduleId }) => moduleId);
    if (unsigned.length > 0 && !request.allowUnsigned) {
      throw refuse(
        "ConsentNeeded",
        `no trusted publisher has signed ${quoteList(unsigned)}, and a module runs with the portal's full rights. If you trust it, allow unsigned packages (--allow-unsigned).`,
      );
    }
    if (request.kind === "disable" && plan.dependents.length > 0 && !request.withDependents) {
      const dependents = quoteList(plan.dependents.map(({ id }) => id));
      throw refuse(
        "ConsentNeeded",
        `${dependents} would stop with it. Disable that first, or allow it (--with-dependents).`,
      );
    }
    if (request.kind === "purge" && request.confirmation?.trim() !== request.moduleId) {
      throw PorticoError.field(
        "confirmation",
        `Type "${request.moduleId}" to confirm that its data is to be deleted.`,
      );
    }
    return plan;
  }

  /** Queues an operation. The node that runs it checks it again, since others may come first. */
  async request(request: OperationRequest, requestedBy: string): Promise<Operation> {
    await this.approve(request);
    return this.operations.add(request, requestedBy);
  }
}
