import type { InputOf, OperationName, OutputOf } from "@/lib/host/portal/features";
import type { Action } from "@/lib/sdk/action";
import { portalModuleId } from "@/lib/sdk/names";
import { dispatch } from "./dispatch";

const bound = new Map<string, unknown>();

/** An operation of the management API as a server action. */
export function portalAction<Name extends OperationName>(name: Name): Action<InputOf<Name>, OutputOf<Name>> {
  // React has to be given the same function each time that it renders a form.
  if (!bound.has(name)) bound.set(name, dispatch.bind(null, portalModuleId, name));
  return bound.get(name) as Action<InputOf<Name>, OutputOf<Name>>;
}
