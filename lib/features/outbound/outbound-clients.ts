import type { Side } from "../../sdk/permission";
import { AddressGuard, openGuard } from "./address-guard";
import type { Fetch } from "./guarded-fetch";
import { createGuardedFetch } from "./guarded-fetch";

export interface OutboundClient {
  readonly guard: AddressGuard;
  readonly fetch: Fetch;
}

/** By the side whose settings hold the address. The host's administrators may name their own network. */
export type OutboundClients = Readonly<Record<Side, OutboundClient>>;

export function createOutboundClients(allowed: readonly string[]): OutboundClients {
  const clientOf = (guard: AddressGuard): OutboundClient => ({ guard, fetch: createGuardedFetch(guard) });
  return { host: clientOf(openGuard), tenant: clientOf(new AddressGuard(allowed)) };
}
