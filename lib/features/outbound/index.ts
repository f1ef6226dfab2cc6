import type { Core, Feature } from "../../kernel/feature";
import { guardedFetch, publicUrl } from "../../sdk/outbound";
import { AddressGuard, openGuard } from "./address-guard";
import { createGuardedFetch, type Fetch } from "./guarded-fetch";

export interface Line {
  readonly guard: AddressGuard;
  readonly fetch: Fetch;
}

export interface OutboundFeature extends Feature {
  /** For an address in a side's own settings. The host's administrators may name their own network. */
  lineFor(side: "host" | "tenant"): Line;
}

export function createOutbound(core: Core): OutboundFeature {
  const lineOf = (guard: AddressGuard): Line => ({ guard, fetch: createGuardedFetch(guard) });
  const lines = { host: lineOf(openGuard), tenant: lineOf(new AddressGuard(core.config.outbound.allow)) };
  return {
    lineFor: (side) => lines[side],
    register(services) {
      services.addInstance(guardedFetch, lines.tenant.fetch);
      services.addInstance(publicUrl, core.publicUrl);
    },
  };
}
