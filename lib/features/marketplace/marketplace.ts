import semver from "semver";
import { quoteList } from "../../foundation/base/quote-list";
import type { Config } from "../../foundation/config/load-config";
import type { HostDb } from "../../foundation/data/host-database";
import { listInstalled } from "../../kernel/modules/installed-modules";
import { packageErrors } from "../../kernel/packages/errors";
import { PackageStore, type Release } from "../../kernel/packages/package-store";
import { PorticoError } from "../../sdk/portico-error";
import { marketplaceErrors } from "./errors";
import { type Operation, OperationQueue } from "./operation-queue";
import type { OperationRequest } from "./operation-request";
import { cannot, type Inventory, type Plan, planOperation } from "./plan-operation";
import { Publishers } from "./publishers";
import { RegistryClient } from "./registry-client";
import { RegistryIndex } from "./registry-index";
import { assessTrust, isTrusted, type TrustAssessment } from "./trust";

export interface AssessedPlan extends Plan {
  readonly inventory: Inventory;
  readonly assessments: ReadonlyMap<Release, TrustAssessment>;
}

/** Whether a plan may use only what the portal has stored, or also download from the registry. */
type Reach = "stored" | "registry";

const planPatienceSeconds = 30;

/** What screens, the API and commands ask about modules. It needs no running node, and runs no module. */
export class Marketplace {
  readonly packages: PackageStore;
  readonly operations: OperationQueue;
  readonly publishers: Publishers;
  private readonly registry: RegistryIndex | undefined;

  constructor(
    readonly db: HostDb,
    private readonly config: Config,
  ) {
    this.packages = new PackageStore(db);
    this.operations = new OperationQueue(db);
    this.publishers = new Publishers(db);
    this.registry = config.registry && new RegistryIndex(new RegistryClient(config.registry));
  }

  /** The registry's offers are included if `patienceSeconds` is given. */
  async inventory(patienceSeconds?: number): Promise<Inventory & { registryProblem?: string }> {
    const offering = patienceSeconds === undefined ? undefined : this.registry?.offers(patienceSeconds);
    const [installed, stored, offers] = await Promise.all([
      listInstalled(this.db),
      this.packages.list(),
      offering,
    ]);
    const known = new Set(stored.map(({ moduleId, version }) => `${moduleId} ${version}`));
    const releases = [
      ...stored,
      ...(offers?.releases ?? []).filter(({ moduleId, version }) => !known.has(`${moduleId} ${version}`)),
    ];
    return {
      installed,
      releases: releases.sort((a, b) => semver.compareBuild(b.version, a.version)),
      registryProblem: offers?.problem,
    };
  }

  async readme(release: Release | undefined): Promise<string | null> {
    return (
      release?.remote?.readme ?? (release ? this.packages.readme(release.moduleId, release.version) : null)
    );
  }

  upload(archive: Buffer): ReturnType<PackageStore["add"]> {
    return this.packages.add(archive, "upload", ({ signer }) => {
      if (!signer && this.config.modules.requireSignatures)
        throw packageErrors.InvalidPackage(
          "The package is not signed, and this portal takes only signed ones (modules.requireSignatures).",
        );
    });
  }

  /** Downloads what the plan needs, since only a package itself shows its migrations and its signature. */
  async plan(request: OperationRequest, reach: Reach = "registry"): Promise<AssessedPlan> {
    const isInstall = request.kind === "install" || request.kind === "update";
    let inventory = await this.inventory();
    let plan = planOperation(request, inventory);
    // Skip the registry if an exact version was requested and it is already stored with its dependencies.
    const isSettled = !plan.blocker && semver.valid(request.version) !== null;
    if (this.registry && reach === "registry" && isInstall && !isSettled) {
      const { registryProblem, ...wider } = await this.inventory(planPatienceSeconds);
      for (const release of planOperation(request, wider).releases) await this.download(release);
      inventory = await this.inventory();
      plan = planOperation(request, inventory);
      const blocker = planOperation(request, wider).blocker ?? plan.blocker;
      if (blocker)
        plan = { ...plan, releases: [], blocker: [blocker, registryProblem].filter(Boolean).join(" ") };
    }
    const keys = await this.publishers.keys();
    const installedAs = ({ moduleId }: Release): Release | undefined =>
      inventory.releases.find(
        (each) =>
          each.moduleId === moduleId &&
          inventory.installed.some(({ id, version }) => id === moduleId && version === each.version),
      );
    const assessments = new Map(
      plan.releases.map((release) => [release, assessTrust(release, installedAs(release), keys)]),
    );
    const forbidden = this.config.modules.requireSignatures
      ? plan.releases.filter((each) => !isTrusted((assessments.get(each) as TrustAssessment).trust))
      : [];
    const why = `no trusted publisher has signed ${quoteList(forbidden.map(({ moduleId }) => moduleId))}, and this portal takes nothing else (modules.requireSignatures). Trust its key first.`;
    return {
      ...plan,
      inventory,
      assessments,
      blocker: plan.blocker ?? (forbidden.length > 0 ? cannot(request, why) : undefined),
    };
  }

  /** The plan, if nothing blocks it and the request has every consent that it needs. */
  async approve(request: OperationRequest, reach?: Reach): Promise<Plan> {
    const plan = await this.plan(request, reach);
    const refuse = (why: string): PorticoError => marketplaceErrors.ConsentNeeded(cannot(request, why));
    if (plan.blocker) throw marketplaceErrors.OperationBlocked(plan.blocker);
    for (const [{ moduleId }, { needsConsent, hasNewSigner }] of plan.assessments) {
      if (!needsConsent || request.allowUnsigned) continue;
      const doubt = hasNewSigner
        ? `this version of "${moduleId}" is not signed with the key of the installed one`
        : `no trusted publisher has signed "${moduleId}"`;
      throw refuse(
        `${doubt}, and a module runs with the portal's full rights. If you trust it, say so with --allow-unsigned.`,
      );
    }
    if (request.kind === "disable" && plan.dependents.length > 0 && !request.withDependents) {
      throw refuse(
        `${quoteList(plan.dependents.map(({ id }) => id))} would stop with it. Disable that first, or allow it (--with-dependents).`,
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

  private async download({ moduleId, version, remote }: Release): Promise<void> {
    if (!remote || !this.registry) return;
    await this.packages.add(
      await this.registry.client.download(remote.tarball, remote.integrity),
      "registry",
      ({ manifest }) => {
        if (manifest.id !== moduleId || manifest.version !== version) {
          throw packageErrors.InvalidPackage(
            `The registry offers "${moduleId}" ${version}, but its file holds "${manifest.id}" ${manifest.version}.`,
          );
        }
      },
    );
  }
}
