import type { IconShape } from "../../foundation/base/load-icon";
import type { OpenRequest } from "../../kernel/execution/request-scope";
import type { Externals } from "../../kernel/loader/evaluate-bundle";
import type { Framework, RouteParts } from "../../kernel/loader/externals";
import type { Portal } from "../portal/portal";

/** What the code that Next bundles can reach of the process around it. */
export interface Web {
  readonly portal: Portal;
  /** The request that these headers came with. */
  requestOf(headers: Headers): OpenRequest;
  loadIcon(name: string | null | undefined): Promise<IconShape>;
  /** A client bundle's exports for server rendering, evaluated once with that layer's packages. */
  evaluateClient(url: string, externals: Externals): Record<string, unknown>;
}

interface Slot {
  web?: Web;
  routeParts?: RouteParts;
  provideFramework?(framework: Framework): void;
}

const key = Symbol.for("portico.slot");
if (!Reflect.has(globalThis, key)) Reflect.set(globalThis, key, {});

/** Next makes a copy of this file for each of its layers. They all share this one object. */
export const slot: Slot = Reflect.get(globalThis, key);

export function web(): Web {
  if (!slot.web)
    throw new Error('The portal runs under its own server. Start it with "npm start" or "portico start".');
  return slot.web;
}
