import { declareErrors } from "../../sdk/declare-errors";

export const loaderErrors = declareErrors({
  ModuleSwitchedOff: {
    kind: "conflict",
    retry: "no",
    meaning: "Code asked for a service of a module that is switched off for the tenant",
    text: ({ name }: { name: string }) =>
      `${name} is switched off for this tenant. The host can switch it on.`,
  },
});
