import { callEndpoint } from "../../features/api/call-endpoint";
import { listApiVersions } from "../../features/api/openapi";
import { exportAudit } from "../../features/audit/export-audit";
import { viewAudit } from "../../features/audit/permissions";
import { auditFilter, whereOf } from "../../features/audit/search-audit";
import { type NavigationItem, readNavigation } from "../../features/navigation/read-navigation";
import { matchPage } from "../../features/pages/page-kind";
import { decodeSegments, type RouteParams } from "../../foundation/base/route-pattern";
import type { ConnectionTarget } from "../../foundation/data/connection-strings/connection-target";
import type { HostDb } from "../../foundation/data/host-database";
import type { InputOf, OperationName, OutputOf } from "../../host/portal/features";
import type { ActionOptions, ActionResult } from "../../sdk/action";
import type { Endpoint, Endpoints } from "../../sdk/api";
import type { Page, Widget } from "../../sdk/component";
import type { Context, Logger } from "../../sdk/context";
import { portalModuleId } from "../../sdk/names";
import type { Access } from "../../sdk/permission";
import { PorticoError } from "../../sdk/portico-error";
import type { Generation } from "../loader/generation";
import type { ModuleInstance } from "../loader/module-instance";
import { developedVersion } from "../modules/developed-version";
import type { Executor } from "./executor";
import { parseInput } from "./parse-input";
import { authorise, isAllowed, type Principal } from "./principal";
import { refuseOtherSide } from "./refuse-other-side";
import { runAction } from "./run-action";
import type { Origin, Work } from "./work";

/** A request that Next is answering, as the server in front of it knows it. */
export interface OpenRequest extends Origin {
  /** With its query, as the browser sent it. */
  readonly path: string;
  /** Held until the response has ended. */
  readonly generation: Generation;
  onEnd(cleanUp: () => Promise<void>): void;
  /** Next itself cannot answer a page with 503. */
  setUnavailable(retryAfterSeconds: number): void;
}

export interface VisitParts {
  readonly db: HostDb;
  readonly executor: Executor;
  readonly endpoints: Endpoints;
  readonly maxDepth: number;
  readonly log: Logger;
  locate(work: Work, module: ModuleInstance): Promise<ConnectionTarget>;
}

/** What a module's page or widget needs to be rendered. */
export interface Rendering {
  readonly moduleName: string;
  readonly stylesUrl: string | undefined;
  /** Rejects while the module's database is not ready. */
  open(): Promise<Context>;
}

/** All that the routes in `app` can do, for one request and one caller. */
export class Visit {
  private readonly opened = new Map<string, Work>();

  constructor(
    private readonly parts: VisitParts,
    readonly request: OpenRequest,
    readonly principal: Principal,
    private readonly headers: Headers,
  ) {}

  can(access: Access): boolean {
    return isAllowed(this.principal, access);
  }

  authorise(access: Access): void {
    authorise(this.principal, access);
  }

  navigation(path: string): Promise<NavigationItem[]> {
    return readNavigation(this.parts.db, this.principal, path);
  }

  /** The entries that match a filter, as CSV. The export is itself recorded. */
  exportAudit(filter: unknown): Promise<ReadableStream<Uint8Array>> {
    const { db, executor, maxDepth } = this.parts;
    const { principal, request } = this;
    return executor.audited(
      { kind: "action", principal, origin: request, moduleId: portalModuleId, action: "exportAudit" },
      async () => {
        authorise(principal, viewAudit);
        return exportAudit(
          db,
          await whereOf(db, await parseInput(auditFilter, filter, maxDepth), principal.tenant),
        );
      },
    );
  }

  /** The version that "portico module dev" has swapped in, if it has. */
  developedVersion(moduleId: string): string | null {
    return developedVersion(this.request.generation, moduleId);
  }

  apiVersions(): string[] {
    return listApiVersions(this.request.generation, this.principal);
  }

  /** Calls an operation of the management API, with its permission and validation. */
  async read<Name extends OperationName>(name: Name, input: InputOf<Name>): Promise<OutputOf<Name>> {
    const action = this.asAction(this.parts.endpoints[name] as Endpoint);
    authorise(this.principal, action.permission);
    const parsed = await parseInput(action.input, input, this.parts.maxDepth);
    return (await action.run(parsed, this.workFor(portalModuleId).context)) as OutputOf<Name>;
  }

  /** The names come from the browser, so nothing about them is taken on trust. */
  act(moduleId: string, name: string, input: unknown): Promise<ActionResult> {
    const { request, principal, parts } = this;
    const find = (): ActionOptions => {
      refuseOtherSide(this.headers, principal);
      const endpoint =
        moduleId === portalModuleId && Object.hasOwn(parts.endpoints, name)
          ? parts.endpoints[name]
          : undefined;
      const action = endpoint ? this.asAction(endpoint) : this.findModule(moduleId)?.actions.get(name);
      if (action) return action;
      throw new PorticoError(
        "not-found",
        "ActionNotFound",
        "This action is gone: its module has been updated or switched off. Reload the page.",
      );
    };
    return runAction(
      { principal, moduleId, generation: request.generation, origin: request, name, input, find },
      parts,
    );
  }

  /** Throws unless the caller may see the page. */
  findPage(moduleId: string, path: readonly string[]): Rendering & { page: Page; params: RouteParams } {
    const module = this.findModule(moduleId);
    const segments = decodeSegments(path);
    const match = module && segments && matchPage(module, segments);
    // A stranger learns nothing of which modules are here.
    authorise(this.principal, match?.value.permission ?? "signed-in");
    if (!module || !match) throw new PorticoError("not-found", "NotFound", "There is no such page.");
    return { ...this.renderingOf(module), page: match.value, params: match.params };
  }

  widgets(): (Rendering & { key: string; widget: Widget })[] {
    return this.request.generation
      .componentsFor(this.principal.tenant?.disabledModules)
      .flatMap(({ module, component }) =>
        (component.widgets ?? [])
          .filter(({ permission }) => this.can(permission))
          .map((widget) => ({ ...this.renderingOf(module), key: `${module.id}.${widget.id}`, widget })),
      );
  }

  private findModule(id: string): ModuleInstance | undefined {
    return this.request.generation.find(id, this.principal.tenant?.disabledModules);
  }

  private renderingOf(module: ModuleInstance): Rendering {
    const open = async (): Promise<Context> => {
      const work = this.workFor(module.id);
      if (module.database) await this.parts.locate(work, module);
      return work.context;
    };
    return { moduleName: module.manifest.name, stylesUrl: module.styles?.url, open };
  }

  private asAction(endpoint: Endpoint): ActionOptions {
    const request = { apiVersion: "1.0", headers: this.headers };
    return {
      ...endpoint,
      run: (input, context) => callEndpoint(endpoint, input as Record<string, unknown>, context, request),
    };
  }

  private workFor(moduleId: string): Work {
    const known = this.opened.get(moduleId);
    if (known) return known;
    const { principal, request } = this;
    const { work, end } = this.parts.executor.open({
      principal,
      moduleId,
      generation: request.generation,
      origin: request,
      isReadOnly: true,
    });
    request.onEnd(end);
    this.opened.set(moduleId, work);
    return work;
  }
}
