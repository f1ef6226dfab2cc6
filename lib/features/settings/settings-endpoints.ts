import { z } from "zod";
import { authorise } from "../../kernel/execution/principal";
import { workOf } from "../../kernel/execution/work";
import { defineEndpoint } from "../../sdk/api";
import { commonErrors } from "../../sdk/common-errors";
import type { Context } from "../../sdk/context";
import { describeFields, type FieldDescription } from "../../sdk/describe-fields";
import type { Settings } from "../../sdk/settings";
import { manageSettings } from "./permissions";
import { hidesValue, type SettingsStore } from "./settings-store";

const viewSchema = z.object({
  id: z.string(),
  title: z.string(),
  description: z.string().optional(),
  version: z.int(),
  usesHost: z.boolean().describe("The tenant has set nothing, and takes all of the host's."),
  fields: z.array(
    z.object({
      field: z.custom<FieldDescription>(),
      isSecret: z.boolean(),
      isSet: z.boolean(),
      value: z.unknown().optional(),
      inherited: z
        .unknown()
        .optional()
        .describe("What applies while it is not set. For a secret, only whether there is one."),
    }),
  ),
});

export type SettingsView = z.output<typeof viewSchema>;

function listDefinitions(context: Context): { module: string; isSystem: boolean; definition: Settings }[] {
  const { generation, principal } = workOf(context);
  return generation.componentsFor(principal.tenant?.disabledModules).flatMap(({ module, component }) =>
    (component.settings ?? []).map((definition) => ({
      module: module.manifest.name,
      isSystem: module.isSystem,
      definition,
    })),
  );
}

function getDefinition(id: string, context: Context): Settings {
  const definition = listDefinitions(context).find((each) => each.definition.id === id)?.definition;
  authorise(workOf(context).principal, definition?.permission ?? manageSettings);
  if (!definition) throw commonErrors.NotFound(`No running module has the settings "${id}".`);
  return definition;
}

export function settingsEndpoints(store: SettingsStore) {
  return {
    listSettings: defineEndpoint({
      method: "GET",
      path: "/settings",
      summary: "List the modules' settings that you may change",
      permission: "signed-in",
      input: z.object({}),
      output: z.array(
        z.object({
          id: z.string(),
          title: z.string(),
          description: z.string().optional(),
          module: z.string(),
        }),
      ),
      run: async (_, context) =>
        listDefinitions(context)
          .filter(
            ({ isSystem, definition }) => !isSystem && context.can(definition.permission ?? manageSettings),
          )
          .map(({ module, definition }) => ({ ...definition, module })),
    }),
    getSettings: defineEndpoint({
      method: "GET",
      path: "/settings/[id]",
      summary: "Read settings, without their secrets. Needs their own permission",
      permission: "signed-in",
      input: z.object({ id: z.string() }),
      output: viewSchema,
      async run({ id }, context) {
        const definition = getDefinition(id, context);
        const { own, fromHost, version } = await store.layers(definition, context.tenant?.id ?? null);
        const isWhole = definition.inherit === "whole";
        const fields = describeFields(definition.schema).map((field) => {
          const inherited = (isWhole ? undefined : fromHost[field.name]) ?? field.default;
          const isSecret = hidesValue(definition, field.name, own[field.name] ?? inherited);
          const shown = isSecret
            ? { inherited: inherited !== undefined }
            : { value: own[field.name], inherited };
          return { field: { ...field, default: undefined }, isSecret, isSet: field.name in own, ...shown };
        });
        return {
          ...definition,
          version,
          fields,
          usesHost: isWhole && Object.keys(own).length === 0 && Object.keys(fromHost).length > 0,
        };
      },
    }),
    saveSettings: defineEndpoint({
      method: "PATCH",
      path: "/settings/[id]",
      summary: "Change settings. Needs their own permission",
      permission: "signed-in",
      input: z.object({
        id: z.string(),
        values: z
          .record(z.string(), z.unknown())
          .default({})
          .describe("Null removes a value. A field that is left out keeps its own."),
        remove: z.array(z.string()).default([]),
        version: z.int().optional(),
      }),
      output: z.void(),
      status: 204,
      run: async ({ id, values, remove, version }, context) =>
        store.save(
          getDefinition(id, context),
          context.tenant?.id ?? null,
          { ...values, ...Object.fromEntries(remove.map((name) => [name, null])) },
          version,
        ),
    }),
  };
}
