import { declareErrors } from "../../sdk/declare-errors";

export const portalErrors = declareErrors({
  PortalNotRunning: {
    kind: "unavailable",
    retry: "yes",
    meaning: "The command found no running portal",
  },
});
