import type { RouteParams } from "../../foundation/base/route-pattern";
import { decodeSegments } from "../../foundation/base/route-pattern";
import { hasFeature, requireFeature } from "../../kernel/execution/entitlements";
import type { RequestScope } from "../../kernel/execution/request-scope";
import type { ModuleInstance } from "../../kernel/loader/module-instance";
import { commonErrors } from "../../sdk/common-errors";
import type { Page, Widget } from "../../sdk/component";
import type { Context } from "../../sdk/context";
import type { DatabaseOf } from "../databases";
import { matchPage } from "./page-kind";

/** What a module's page or widget needs to be rendered. */
export interface Rendering {
  readonly moduleName: string;
  readonly stylesUrl: string | undefined;
  /** Rejects while the module's database is not ready. */
  open(): Promise<Context>;
}

export interface FoundWidget extends Rendering {
  readonly key: string;
  readonly widget: Widget;
}

/** Finds what the caller of a request may see. */
export class PageFinder {
  constructor(private readonly databaseOf: DatabaseOf) {}

  /** Throws unless the caller may see the page. */
  findPage(
    scope: RequestScope,
    moduleId: string,
    path: readonly string[],
  ): Rendering & { page: Page; params: RouteParams } {
    const module = scope.findModule(moduleId);
    const segments = decodeSegments(path);
    const match = module && segments && matchPage(module, segments);
    // Before "not found", so that nobody can list the modules without signing in.
    scope.authorise(match?.value.permission ?? "signed-in");
    if (!module || !match) throw commonErrors.NotFound("There is no such page.");
    requireFeature(scope.principal.tenant, match.value.feature);
    return { ...this.renderingOf(scope, module), page: match.value, params: match.params };
  }

  findWidgets(scope: RequestScope): FoundWidget[] {
    return scope.generation
      .componentsFor(scope.principal.tenant?.disabledModules)
      .flatMap(({ module, component }) =>
        (component.widgets ?? [])
          .filter(
            ({ permission, feature }) => scope.can(permission) && hasFeature(scope.principal.tenant, feature),
          )
          .map((widget) => ({
            ...this.renderingOf(scope, module),
            key: `${module.id}.${widget.id}`,
            widget,
          })),
      );
  }

  private renderingOf(scope: RequestScope, module: ModuleInstance): Rendering {
    const open = async (): Promise<Context> => {
      const work = scope.workFor(module.id);
      if (module.database) await this.databaseOf(work, module);
      return work.context;
    };
    return { moduleName: module.manifest.name, stylesUrl: module.styles?.url, open };
  }
}
