import type { ReactNode } from "react";
import type { Api } from "./api";
import type { Context } from "./context";
import type { ModuleDatabase } from "./database";
import type { EventDefinition, EventHandler } from "./events";
import type { TrackedTable } from "./history";
import type { ContractProvider } from "./integration";
import type { Job } from "./jobs";
import type { Access, Permission, Side } from "./permission";
import type { PlanFeature, PlanLimit, RequiredFeature } from "./plans";
import type { ServiceRegistry } from "./services";
import type { Settings } from "./settings";

export interface Menu {
  readonly id: string;
  readonly title: string;
  /** Below `/m/<module>`. An entry without a path is a group. */
  readonly path?: string;
  /** A Lucide icon's name, such as `receipt`. */
  readonly icon?: string;
  /** Lower comes first. 100 by default. */
  readonly order?: number;
  /** A group's id in this module, or `<module>.<id>` for another module's. */
  readonly parent?: string;
  readonly permission?: Permission;
  readonly feature?: RequiredFeature;
  readonly side?: Side;
  /** The portals that show this entry, by their `hostId`. All of them by default. */
  readonly hosts?: readonly string[];
}

export type SearchParams = Readonly<Record<string, string | undefined>>;

export interface PageProps<Param extends string = never> {
  readonly params: Readonly<Record<Param, string>>;
  readonly searchParams: SearchParams;
  /** Read-only: a page changes data through an action. */
  readonly context: Context;
}

export interface Page {
  component(props: PageProps<string>): ReactNode | Promise<ReactNode>;
  readonly permission: Access;
  readonly feature?: RequiredFeature;
  /** For the browser's tab. */
  readonly title?: string;
}

export interface WidgetProps {
  readonly context: Context;
}

/** A card on the dashboard. */
export interface Widget {
  readonly id: string;
  readonly title: string;
  readonly permission: Exclude<Access, "anonymous">;
  readonly feature?: RequiredFeature;
  component(props: WidgetProps): ReactNode | Promise<ReactNode>;
}

export interface ComponentOptions {
  readonly id: string;
  /** `id` for a component of this module, `module/id` for another module's. */
  readonly dependsOn?: readonly string[];
  readonly database?: ModuleDatabase;
  readonly permissions?: readonly Permission[];
  readonly planFeatures?: readonly PlanFeature[];
  readonly planLimits?: readonly PlanLimit[];
  readonly menus?: readonly Menu[];
  /** By path below `/m/<module>`: `/`, `/products/[id]`, `/files/[...path]`. */
  readonly pages?: Readonly<Record<string, Page>>;
  readonly widgets?: readonly Widget[];
  readonly apis?: readonly Api[];
  readonly contracts?: readonly ContractProvider[];
  /** The events that it publishes, so that administrators can choose among them. */
  readonly events?: readonly EventDefinition[];
  readonly eventHandlers?: readonly EventHandler[];
  readonly jobs?: readonly Job[];
  readonly settings?: readonly Settings[];
  readonly history?: readonly TrackedTable[];
  /** Runs for the host and for each tenant after migrations, and may run again, so it must be idempotent. */
  seed?(context: Context): Promise<void>;
  /** Runs as a tenant after its connection strings have changed, and again if it throws. */
  onConnectionChanged?(context: Context): Promise<void>;
  configureServices?(setup: { readonly services: ServiceRegistry }): void | Promise<void>;
  /** Runs on the host side, after every component's `configureServices`. */
  onApplicationInitialization?(context: Context): void | Promise<void>;
  /** Runs once this version's last request has ended. Its successor is already running by then. */
  onApplicationShutdown?(context: Context): void | Promise<void>;
}

export interface Component extends ComponentOptions {
  readonly kind: "component";
}

/** Makes a component. The portal finds it by its being exported from the module's entry file. */
export function defineComponent(options: ComponentOptions): Component {
  return { ...options, kind: "component" };
}
