import { callEndpoint } from "../../features/api";
import type { Kernel } from "../../kernel/create-kernel";
import { executionErrors } from "../../kernel/execution/errors";
import { parseInput } from "../../kernel/execution/parse-input";
import { refuseOtherSide } from "../../kernel/execution/refuse-other-side";
import type { RequestScope } from "../../kernel/execution/request-scope";
import { runAction } from "../../kernel/execution/run-action";
import type { ActionOptions, ActionResult } from "../../sdk/action";
import type { Endpoint, Endpoints } from "../../sdk/api";
import { portalModuleId } from "../../sdk/names";
import type { InputOf, OperationName, OutputOf } from "./features";

/** How screens call the management API and modules' actions in process, with their permissions and validation. */
export class Operations {
  constructor(
    private readonly kernel: Kernel,
    private readonly endpoints: Endpoints,
  ) {}

  async read<Name extends OperationName>(
    scope: RequestScope,
    name: Name,
    input: InputOf<Name>,
  ): Promise<OutputOf<Name>> {
    const action = asAction(this.endpoints[name] as Endpoint, scope.headers);
    scope.authorise(action.permission);
    const parsed = await parseInput(action.input, input, this.kernel.config.api.maxDepth);
    return (await action.run(parsed, scope.workFor(portalModuleId).context)) as OutputOf<Name>;
  }

  /** The names come from the browser, so they may name anything. */
  act(scope: RequestScope, moduleId: string, name: string, input: unknown): Promise<ActionResult> {
    const { request, principal, generation, headers } = scope;
    const { executor, log, config } = this.kernel;
    const find = (): ActionOptions => {
      refuseOtherSide(headers, principal);
      const endpoint =
        moduleId === portalModuleId && Object.hasOwn(this.endpoints, name) ? this.endpoints[name] : undefined;
      const action = endpoint ? asAction(endpoint, headers) : scope.findModule(moduleId)?.actions.get(name);
      if (action) return action;
      throw executionErrors.ActionNotFound(
        "This action is gone: its module has been updated or switched off. Reload the page.",
      );
    };
    return runAction(
      { principal, moduleId, generation, origin: request, name, input, find },
      { executor, log, maxDepth: config.api.maxDepth },
    );
  }
}

function asAction(endpoint: Endpoint, headers: Headers): ActionOptions {
  const request = { apiVersion: "1.0", headers };
  return {
    ...endpoint,
    run: (input, context) => callEndpoint(endpoint, input as Record<string, unknown>, context, request),
  };
}
