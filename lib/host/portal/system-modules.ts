import { groupBy } from "../../foundation/base/group-by";
import { portalVersion } from "../../foundation/base/portal-package";
import type { Contributions, SystemModuleInfo } from "../../kernel/feature";
import type { SystemModule } from "../../kernel/loader/module-instance";
import type { Endpoints } from "../../sdk/api";
import { defineApi } from "../../sdk/api";
import { defineComponent } from "../../sdk/component";
import { portalModuleId } from "../../sdk/names";

const portalModule: SystemModuleInfo = {
  id: portalModuleId,
  name: "Portal",
  icon: "landmark",
  description: "The dashboard, the marketplace and the management API.",
};

/** Wraps features as system modules, so that their menus, permissions and API load like any module's. */
export function systemModules(all: readonly Contributions[], endpoints: Endpoints): SystemModule[] {
  return [...groupBy(all, ({ systemModule = portalModule }) => systemModule)].map(([info, features]) => {
    const isPortal = info === portalModule;
    const dependencies: Record<string, string> = isPortal ? {} : { [portalModuleId]: portalVersion };
    const component = defineComponent({
      id: "core",
      apis: isPortal ? [defineApi({ version: "1.0", endpoints })] : [],
      permissions: features.flatMap(({ permissions = {} }) => Object.values(permissions)),
      menus: features.flatMap(({ menus = [] }) => menus),
      settings: features.flatMap(({ settings = [] }) => settings),
      events: features.flatMap(({ events = [] }) => events),
      planLimits: features.flatMap(({ planLimits = [] }) => planLimits),
      jobs: features.flatMap(({ jobs = [] }) => jobs),
    });
    return {
      manifest: {
        ...info,
        version: portalVersion,
        publisher: "Portico",
        portal: portalVersion,
        dependencies,
      },
      components: [component],
    };
  });
}
