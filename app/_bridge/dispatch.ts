"use server";

import { refresh } from "next/cache";
import { web } from "@/lib/host/server/slot";
import type { ActionResult } from "@/lib/sdk/action";
import { currentScope } from "./request";

/** The single server action that all module and portal actions go through. It authorises each call itself. */
export async function dispatch(moduleId: unknown, name: unknown, ...args: unknown[]): Promise<ActionResult> {
  // `useActionState` puts the previous state first.
  const result = await web().portal.operations.act(
    await currentScope(),
    String(moduleId),
    String(name),
    args.at(-1) ?? {},
  );
  if (result.ok) refresh();
  return result;
}
