import type { TenantRecord } from "../../foundation/data/tables/tenants";
import type { Access, Permission } from "../../sdk/permission";
import type { Generation } from "../loader/generation";
import type { ModuleInstance } from "../loader/module-instance";
import type { Executor } from "./executor";
import type { Principal } from "./principal";
import { authorise, isAllowed } from "./principal";
import type { Origin, Work } from "./work";

/** A request that Next is answering, as the server in front of it knows it. */
export interface OpenRequest extends Origin {
  /** With its query, as the browser sent it. */
  readonly path: string;
  /** The same for a side throughout the request, and held until the response has ended. */
  generationFor(tenant: TenantRecord | null): Generation;
  onEnd(cleanUp: () => Promise<void>): void;
  /** Next itself gives a page no say in its status. */
  setStatus(status: number, retryAfterSeconds?: number): void;
}

export interface RequestScopeParts<PermissionName extends string> {
  readonly executor: Executor;
  readonly permissions: Readonly<Record<PermissionName, Permission>>;
}

/** One request for a page or an action: who is asking, which modules they get, and the work that reads for them. */
export class RequestScope<PermissionName extends string = never> {
  readonly generation: Generation;
  private readonly opened = new Map<string, Work>();

  constructor(
    private readonly parts: RequestScopeParts<PermissionName>,
    readonly request: OpenRequest,
    readonly principal: Principal,
    readonly headers: Headers,
  ) {
    this.generation = request.generationFor(principal.tenant);
  }

  can(access: Access | PermissionName): boolean {
    return isAllowed(this.principal, this.resolve(access));
  }

  authorise(access: Access | PermissionName): void {
    authorise(this.principal, this.resolve(access));
  }

  /** Undefined unless it runs for the caller's side. */
  findModule(id: string): ModuleInstance | undefined {
    return this.generation.find(id, this.principal.tenant?.disabledModules);
  }

  /** Read-only, and open until the response has ended. */
  workFor(moduleId: string): Work {
    const known = this.opened.get(moduleId);
    if (known) return known;
    const { principal, request, generation } = this;
    const { work, end } = this.parts.executor.open({
      principal,
      moduleId,
      generation,
      origin: request,
      isReadOnly: true,
    });
    request.onEnd(end);
    this.opened.set(moduleId, work);
    return work;
  }

  private resolve(access: Access | PermissionName): Access {
    const isName = typeof access === "string" && Object.hasOwn(this.parts.permissions, access);
    return isName ? this.parts.permissions[access as PermissionName] : (access as Access);
  }
}
