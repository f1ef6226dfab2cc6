import type { Cipher } from "../../foundation/base/cipher";
import { memoise } from "../../foundation/base/memoise";
import type { ConnectionTarget } from "../../foundation/data/connection-strings/connection-target";
import { parseConnectionString } from "../../foundation/data/connection-strings/parse-connection-string";
import type { TenantRecord } from "../../foundation/data/tables/tenants";
import type { Executor } from "../../kernel/execution/executor";
import { portalPrincipal } from "../../kernel/execution/principal";
import { currentWork } from "../../kernel/execution/work";
import type { Generation } from "../../kernel/loader/generation";
import { connectionResolver, hostConnectionStrings, type ResolvedConnection } from "../../sdk/connections";
import { portalModuleId } from "../../sdk/names";
import type { ServiceRegistry, ServiceResolver } from "../../sdk/services";
import { chooseConnection, type Groups } from "./choose-connection";

export interface Route extends ResolvedConnection {
  readonly target: ConnectionTarget;
}

export interface RouterOptions {
  /** By name in lower case. `default` is always there. */
  readonly hostStrings: ReadonlyMap<string, string>;
  readonly groups: Groups;
  readonly cipher: Cipher;
  readonly executor: Executor;
}

const remembered = 20_000;

/** Finds the database for a connection name, through whichever resolver the modules have left in place. */
export class Router {
  private readonly parse = memoise(remembered, parseConnectionString);
  private readonly unseal = memoise(remembered, (sealed) => this.options.cipher.open(sealed));

  constructor(private readonly options: RouterOptions) {}

  register(registry: ServiceRegistry): void {
    const { hostStrings, groups } = this.options;
    registry.addScoped(connectionResolver, (services) => {
      const { tenant } = services.get(currentWork).principal;
      const fromCode = services.getAll(hostConnectionStrings).flatMap((strings) => Object.entries(strings));
      const ofHost = (name: string) =>
        hostStrings.get(name) ?? fromCode.findLast(([each]) => each.toLowerCase() === name)?.[1];
      const ofTenant = (name: string) =>
        tenant && Object.hasOwn(tenant.connections, name)
          ? this.unseal(tenant.connections[name] as string)
          : undefined;
      return { resolve: async (name) => chooseConnection(name, groups, ofHost, ofTenant) };
    });
  }

  async routeIn(services: ServiceResolver, name: string): Promise<Route> {
    const resolved = await services.get(connectionResolver).resolve(name);
    return { ...resolved, target: this.parse(resolved.connectionString) };
  }

  routeFor(tenant: TenantRecord | null, name: string, generation?: Generation): Promise<Route> {
    const options = {
      principal: portalPrincipal(tenant),
      moduleId: portalModuleId,
      generation,
      isReadOnly: true,
    };
    return this.options.executor.run(options, ({ context }) => this.routeIn(context.services, name));
  }
}
