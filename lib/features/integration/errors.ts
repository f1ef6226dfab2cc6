import { declareErrors } from "../../sdk/declare-errors";

export const integrationErrors = declareErrors({
  ContractUnavailable: {
    kind: "unavailable",
    retry: "yes",
    meaning: "No running module, or no portal that answers, serves the contract",
  },
  ModuleNotRunning: {
    kind: "unavailable",
    retry: "yes",
    meaning: "A query needs a module that is off",
    text: ({ id }: { id: string }) => `This needs the module "${id}", which is not running here.`,
  },
  DifferentDatabases: {
    kind: "conflict",
    retry: "no",
    meaning: "A query joins modules that are in different databases",
  },
});
