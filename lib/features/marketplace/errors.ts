import { declareErrors } from "../../sdk/declare-errors";

export const marketplaceErrors = declareErrors({
  OperationBlocked: {
    kind: "conflict",
    retry: "no",
    meaning: "A dependency, or the module's state, stands in the way",
  },
  ConsentNeeded: {
    kind: "conflict",
    retry: "no",
    meaning: "The operation needs `allowUnsigned` or `withDependents`",
  },
  RegistryFailed: {
    kind: "unavailable",
    retry: "yes",
    meaning: "The registry did not answer, or refused",
  },
  BadIntegrity: {
    kind: "invalid",
    retry: "yes",
    meaning: "A download does not match the registry's checksum",
    text: "The downloaded package does not match the checksum that the registry gives for it. Nothing was installed.",
  },
});
