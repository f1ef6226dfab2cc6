import { declareErrors } from "../../sdk/declare-errors";

export const serverErrors = declareErrors({
  CannotListen: {
    kind: "invalid",
    retry: "no",
    meaning: "The port is taken, or the address is not this machine's",
    text: ({ host, port, reason }: { host: string; port: number; reason: string }) =>
      `Cannot listen on ${host}:${port}: ${reason}.`,
  },
});
