import { parseInput } from "../../kernel/execution/parse-input";
import type { Work } from "../../kernel/execution/work";
import type { Generation } from "../../kernel/loader/generation";
import type { ContractProvider } from "../../sdk/integration";
import { integrationErrors } from "./errors";

function providersOf({
  components,
}: Generation): Map<string, { moduleId: string; provider: ContractProvider }> {
  return new Map(
    components.flatMap(({ module, component }) =>
      (component.contracts ?? []).map(
        (provider) => [provider.contract.id, { moduleId: module.id, provider }] as const,
      ),
    ),
  );
}

const maxDepth = 100;

/** Runs a contract's method in the caller's unit of work. */
export async function callLocal(
  { generation, principal, context, unit }: Work,
  contract: string,
  method: string,
  input: unknown,
): Promise<unknown> {
  const found = generation.derive(providersOf).get(contract);
  const isOn = found && generation.find(found.moduleId, principal.tenant?.disabledModules);
  const schemas =
    isOn && Object.hasOwn(found.provider.contract.methods, method)
      ? found.provider.contract.methods[method]
      : undefined;
  const run = found?.provider.methods[method];
  if (!schemas || !run) {
    throw integrationErrors.ContractUnavailable(
      `No running module implements "${contract}" with "${method}". Install, update or enable the one that does.`,
    );
  }
  const parsed = await parseInput(schemas.input, input, maxDepth);
  return schemas.output.parse(await unit.atomically(async () => run(parsed as never, context)));
}
