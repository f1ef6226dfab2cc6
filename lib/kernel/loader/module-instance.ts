import { join } from "node:path";
import { sha256 } from "../../foundation/base/sha256";
import type { Migration } from "../../foundation/data/migrations/migration";
import type { ActionOptions } from "../../sdk/action";
import type { Component } from "../../sdk/component";
import type { ModuleDatabase } from "../../sdk/database";
import type { ServiceDefinition } from "../../sdk/services";
import type { Registration } from "../container/registration";
import type { Manifest } from "../packages/manifest";
import type { ModuleFiles } from "../packages/module-folders";
import type { Outline } from "../packages/outline";
import { packageFiles } from "../packages/read-package";
import { type Externals, evaluateBundle } from "./evaluate-bundle";
import type { GraphModule } from "./order-components";

export interface Asset {
  /** Holds the content's hash, so browsers may keep it for ever. */
  readonly url: string;
  readonly content: string;
}

export type ExternalsFor = (moduleId: string, clientUrl: string | undefined) => Externals;

/** One evaluation of one version of a module. */
export interface ModuleInstance extends GraphModule {
  readonly manifest: Manifest;
  readonly revision: number;
  readonly isSystem: boolean;
  readonly components: readonly Component[];
  readonly database: ModuleDatabase | undefined;
  readonly migrations: readonly Migration[];
  /** The source of its server bundle. */
  readonly code: string;
  readonly exportedServices: readonly ServiceDefinition[];
  readonly actions: ReadonlyMap<string, ActionOptions>;
  readonly client: Asset | undefined;
  readonly styles: Asset | undefined;
  /** What each component has registered, once it has been configured. */
  readonly registrations: Map<Component, readonly Registration[]>;
  readonly initialised: Set<Component>;
}

/** A module that is part of the portal, and has its version. */
export interface SystemModule {
  readonly manifest: Manifest;
  readonly components: readonly Component[];
}

export function instantiateSystemModule({ manifest, components }: SystemModule): ModuleInstance {
  return {
    id: manifest.id,
    dependencies: Object.keys(manifest.dependencies),
    manifest,
    revision: 0,
    isSystem: true,
    components,
    database: undefined,
    migrations: [],
    code: "",
    exportedServices: [],
    actions: new Map(),
    client: undefined,
    styles: undefined,
    registrations: new Map(),
    initialised: new Set(),
  };
}

/** Runs a module's server bundle, and finds its components, services and actions among the exports. */
export function evaluateModule(
  files: ModuleFiles,
  revision: number,
  externalsFor: ExternalsFor,
): ModuleInstance {
  const { manifest } = files;
  const client = assetOf(manifest, files.client, "js");
  const externals = externalsFor(manifest.id, client?.url);
  const { entry = {}, actions = {} } = evaluateBundle(
    files.server,
    join(files.folder, packageFiles.server),
    externals,
  );
  const exported = [...new Set(Object.values(entry as object))];
  const components: Component[] = exported.filter((value) => value?.kind === "component");
  if (components.length === 0)
    throw new Error("It exports no component. Export one made with defineComponent().");
  const notAction = Object.entries(actions as object).find(([, value]) => value?.kind !== "action");
  if (notAction)
    throw new Error(`"${notAction[0]}" is exported by a "use server" file. Make it with defineAction().`);
  return {
    ...instantiateSystemModule({ manifest, components }),
    revision,
    isSystem: false,
    database: components.find((component) => component.database)?.database,
    migrations: files.migrations,
    code: files.server,
    exportedServices: exported.filter((value) => value?.kind === "service"),
    actions: new Map(Object.entries(actions as object)),
    client,
    styles: assetOf(manifest, files.styles, "css"),
  };
}

export function assetOf(
  { id, version }: Manifest,
  content: string | undefined,
  extension: string,
): Asset | undefined {
  if (!content) return undefined;
  return {
    url: `/_modules/${id}/${encodeURIComponent(version)}/${sha256(content).slice(0, 20)}.${extension}`,
    content,
  };
}

export function outlineOf(module: ModuleInstance, components = module.components): Outline {
  return {
    components: components.map(({ id, dependsOn = [] }) => ({ id, dependsOn: [...dependsOn] })),
    permissions: components.flatMap(({ permissions = [] }) =>
      permissions.map(({ id, title }) => ({ id, title })),
    ),
    connection: module.database?.connection,
    sharedTables: [...(module.database?.sharedTables ?? [])],
    migrations: module.migrations.map(({ name }) => name),
  };
}
