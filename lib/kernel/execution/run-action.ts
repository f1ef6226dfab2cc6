import type { ActionFailure, ActionOptions, ActionResult } from "../../sdk/action";
import type { Logger } from "../../sdk/context";
import { coerceFields } from "./coerce-fields";
import { requireFeature } from "./entitlements";
import type { Executor, WorkOptions } from "./executor";
import { publicError } from "./expected-error";
import { parseInput } from "./parse-input";
import { authorise } from "./principal";
import type { Origin } from "./work";

export interface ActionCall extends WorkOptions {
  readonly origin: Origin;
  readonly name: string;
  readonly input: unknown;
  /** Throws if there is no such action for this caller. */
  find(): ActionOptions;
}

export interface ActionRunnerOptions {
  readonly executor: Executor;
  readonly maxDepth: number;
  readonly log: Logger;
}

/** Runs a server action. Failures come back as values; Next's `redirect()` and `notFound()` are thrown on. */
export async function runAction(
  call: ActionCall,
  { executor, maxDepth, log }: ActionRunnerOptions,
): Promise<ActionResult> {
  let redirect: unknown;
  try {
    const action = call.find();
    const data = await executor.audited(
      { ...call, kind: "action", action: call.name.replace(/^.*#/, "") },
      async (within) => {
        authorise(call.principal, action.permission);
        requireFeature(call.principal.tenant, action.feature);
        const fields =
          call.input instanceof FormData ? coerceFields(action.input, call.input, "form") : call.input;
        const input = await parseInput(action.input, fields, maxDepth);
        return executor.run({ ...call, isOpenToAll: action.permission === "anonymous" }, (work) =>
          within(work, input, async () => {
            try {
              return await action.run(input, work.context);
            } catch (error) {
              // A redirect is how an action that succeeded moves on, so its work commits.
              if (!digestOf(error).startsWith("NEXT_REDIRECT")) throw error;
              redirect = error;
              return undefined;
            }
          }),
        );
      },
    );
    if (!redirect) return { ok: true, data };
  } catch (error) {
    if (digestOf(error).startsWith("NEXT_")) throw error;
    return failureOf(error, call, log);
  }
  throw redirect;
}

function digestOf(error: unknown): string {
  return error instanceof Error && "digest" in error ? String(error.digest) : "";
}

function failureOf(
  thrown: unknown,
  { origin, input, principal, moduleId }: ActionCall,
  log: Logger,
): ActionFailure {
  const error = publicError(thrown, origin.requestId, log, { principal, moduleId });
  const typed = input instanceof FormData ? [...input] : [];
  const isShown = (entry: [string, unknown]): entry is [string, string] =>
    typeof entry[1] === "string" && !/^\$|^values\.|password|secret|token|connection|key/i.test(entry[0]);
  return {
    ok: false,
    code: error.code,
    message:
      error.code === "Unauthenticated"
        ? "Your session has ended. Sign in again in another tab, and then try this again."
        : error.message,
    fields: { ...error.fields },
    values: Object.fromEntries(typed.filter(isShown)),
  };
}
