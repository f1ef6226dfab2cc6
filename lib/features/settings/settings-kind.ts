import { like } from "drizzle-orm";
import type { HostDb } from "../../foundation/data/host-database";
import { settings } from "../../foundation/data/tables/settings";
import { type ContributionKind, checkOwnIds } from "../../kernel/loader/contribution-kind";
import { currentContext } from "../../sdk/context";
import type { SettingsStore } from "./settings-store";

export function settingsKind(db: HostDb, store: SettingsStore): ContributionKind {
  return {
    check(module) {
      const all = module.components.flatMap((component) => component.settings ?? []);
      checkOwnIds(
        module,
        "settings",
        all.map(({ id }) => id),
      );
      for (const { id, schema, secrets = [] } of all) {
        const unknown = secrets.find((name) => !(name in schema.shape));
        if (unknown)
          throw new Error(
            `The settings "${id}" name the secret "${unknown}", which is none of their fields.`,
          );
        if (!schema.safeParse({}).success)
          throw new Error(`Each field of the settings "${id}" needs a default, or has to be optional.`);
      }
    },
    configure(component, _module, services) {
      for (const definition of component.settings ?? []) {
        services.addScoped(
          definition,
          (scope) => async () =>
            (await store.read(definition, scope.get(currentContext).tenant?.id ?? null)).values,
        );
      }
    },
    purge: async (moduleId) => void (await db.delete(settings).where(like(settings.key, `${moduleId}.%`))),
  };
}
