import type { z } from "zod";
import type { Context } from "./context";
import type { Access } from "./permission";
import type { RequiredFeature } from "./plans";

export interface ActionFailure {
  readonly ok: false;
  readonly code: string;
  readonly message: string;
  readonly fields: Readonly<Record<string, string>>;
  /** What was typed, secrets apart, so that a form posted without JavaScript can show it again. */
  readonly values: Readonly<Record<string, string>>;
}

export type ActionResult<Output = unknown> = { readonly ok: true; readonly data: Output } | ActionFailure;

/** Callable with its input or a form, and usable with `useActionState`. */
export interface Action<Input = never, Output = unknown> {
  (input: Input | FormData): Promise<ActionResult<Output>>;
  (previous: unknown, input: Input | FormData): Promise<ActionResult<Output>>;
}

export interface ActionOptions<Schema extends z.ZodType = z.ZodType, Output = unknown> {
  readonly permission: Access;
  readonly feature?: RequiredFeature;
  readonly input: Schema;
  /** Runs in one unit of work. Throw a `PorticoError` to refuse, or call `redirect()` to move on. */
  run(input: z.output<Schema>, context: Context): Promise<Output>;
}

/** Makes a server action. Export it from a file that starts with `"use server"`. */
export function defineAction<Schema extends z.ZodType, Output>(
  options: ActionOptions<Schema, Output>,
): Action<z.input<Schema>, Output> {
  // The build hands importers the portal's dispatcher in place of this value, so only the dispatcher sees it.
  return { ...options, kind: "action" } as unknown as Action<z.input<Schema>, Output>;
}
