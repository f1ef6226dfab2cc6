import type { TaskHandler } from "../foundation/jobs/job-engine";
import type { Endpoints } from "../sdk/api";
import type { ComponentOptions } from "../sdk/component";
import type { Permission } from "../sdk/permission";
import type { ServiceRegistry } from "../sdk/services";
import type { Kernel } from "./create-kernel";
import type { Origin } from "./execution/work";
import type { ContributionKind } from "./loader/contribution-kind";
import type { Reply } from "./reply";

/** An HTTP route that needs no React, and so is handled before Next. */
export interface HttpRoute {
  matches(path: string): boolean;
  handle(request: Request, origin: Origin): Promise<Response | Reply>;
}

/** A figure for `/metrics`, read at each scrape. */
export interface GaugeDefinition {
  readonly name: string;
  readonly help: string;
  readonly labelNames: readonly string[];
  /** It only ever rises. */
  readonly isCounter?: boolean;
  read(): Promise<[labels: string[], value: number][]>;
}

/** One of the portal's own entries in the list of modules. Its id starts the ids of its menus and permissions. */
export interface SystemModuleInfo {
  readonly id: string;
  readonly name: string;
  readonly icon: string;
  readonly description: string;
}

/** What a feature adds to the portal. Whatever else it returns is for the features that need it, and for its screens. */
export interface Contributions
  extends Pick<ComponentOptions, "menus" | "settings" | "events" | "jobs" | "planLimits"> {
  /** Where its permissions, menus, settings, events and jobs are listed. The Portal module by default. */
  readonly systemModule?: SystemModuleInfo;
  /** Keyed by the name that screens pass to `requireAccess`. */
  readonly permissions?: Readonly<Record<string, Permission>>;
  /** Its part of the management API. */
  readonly endpoints?: Endpoints;
  readonly routes?: readonly HttpRoute[];
  readonly kinds?: readonly ContributionKind[];
  /** Durable work on tenants' databases. All features share `migrations.concurrency` workers for it. */
  readonly tasks?: readonly TaskHandler[];
  readonly gauges?: readonly GaugeDefinition[];
  /** Adds the services that the SDK has tokens for. */
  register?(services: ServiceRegistry): void;
  /** Runs once the modules are loaded. */
  start?(): unknown;
  /** Runs before the modules shut down. */
  stop?(): Promise<void>;
  /** Runs after the modules have shut down, and also after a failed start. */
  close?(): Promise<void>;
}

export type FeatureList = Readonly<Record<string, Feature>>;

/** The features of a list, once they have been created. */
export type Created<List extends FeatureList> = {
  readonly [Name in keyof List]: Awaited<ReturnType<List[Name]["create"]>>;
};

export interface Feature {
  readonly needs: FeatureList;
  create(kernel: Kernel, needs: never): Contributions | Promise<Contributions>;
}

/** Declares a feature. It is created after those that it `needs`, and is given them. */
export function defineFeature<Needs extends FeatureList, Result extends Contributions>(feature: {
  readonly needs: Needs;
  create(kernel: Kernel, needs: Created<Needs>): Result | Promise<Result>;
}): typeof feature {
  return feature;
}
