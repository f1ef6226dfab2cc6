import type { HostDb } from "../../foundation/data/host-database";
import type { Component } from "../../sdk/component";
import { localIdPattern } from "../../sdk/names";
import type { ServiceRegistry } from "../../sdk/services";
import type { Generation } from "./generation";
import type { ModuleInstance } from "./module-instance";

/**
 * Something that components can declare, such as menus or APIs. The loader knows only this interface.
 * Whatever a kind needs at run time it derives from a generation, so it ends with that generation.
 */
export interface ContributionKind {
  /** Throws if the module's declarations are wrong. */
  check?(module: ModuleInstance): void;
  /** Registers services for a component, ahead of its own. */
  configure?(component: Component, module: ModuleInstance, services: ServiceRegistry): void;
  /** Runs after every module is configured and before any is initialised. */
  prepare?(module: ModuleInstance, generation: Generation, options: PrepareOptions): Promise<void>;
  /** Runs in the transaction that records an install or an update. */
  commit?(module: ModuleInstance, transaction: HostDb): Promise<void>;
  /** Runs in the transaction that records any operation. */
  changed?(change: ModuleChange, transaction: HostDb): Promise<void>;
  /** Deletes what a module that is no longer installed has stored, under the connection names that it has had. */
  purge?(moduleId: string, connections: readonly string[]): Promise<void>;
}

export interface PrepareOptions {
  /** False at start-up or when following another node, where no user is waiting to see a transient error. */
  readonly isOperation: boolean;
}

export interface ModuleChange {
  readonly kind: "installed" | "updated" | "enabled" | "disabled" | "repaired" | "uninstalled";
  readonly moduleId: string;
  readonly version: string;
}

/** Throws unless the ids are well formed and distinct. */
export function checkIds(what: string, ids: readonly string[]): void {
  const malformed = ids.findIndex((id) => typeof id !== "string" || !localIdPattern.test(id));
  if (malformed !== -1)
    throw new Error(`The ${what} id "${ids[malformed]}" must be letters, digits and hyphens.`);
  checkDistinct(what, ids);
}

/** Throws unless the ids, which other modules see, are distinct and start with the module's own. */
export function checkOwnIds(module: ModuleInstance, what: string, ids: readonly string[]): void {
  const foreign = ids.findIndex((id) => !String(id).startsWith(`${module.id}.`));
  if (foreign !== -1) throw new Error(`The ${what} id "${ids[foreign]}" must start with "${module.id}.".`);
  checkDistinct(what, ids);
}

export function checkDistinct(what: string, names: readonly string[]): void {
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated !== undefined)
    throw new Error(`The ${what} "${repeated}" is declared twice. Remove or rename one.`);
}
