import { declareErrors } from "../../sdk/declare-errors";

export const outboundErrors = declareErrors({
  InvalidAddress: {
    kind: "invalid",
    retry: "no",
    meaning: "An outgoing request's address is not http or https, or holds a password",
    text: "The address must start with https:// or http://, and hold no user or password.",
  },
  AddressRefused: {
    kind: "forbidden",
    retry: "no",
    meaning: "An outgoing request is for a private address",
    text: ({ host }: { host: string }) =>
      `${host} is a private or loopback address, which the portal does not call. The host can allow it with outbound.allow in portico.config.json.`,
  },
  HostNotFound: {
    kind: "invalid",
    retry: "no",
    meaning: "An outgoing request's host has no address",
    text: ({ host }: { host: string }) => `The host ${host} was not found. Check its spelling.`,
  },
  RequestFailed: {
    kind: "unavailable",
    retry: "yes",
    meaning: "An outgoing request got no answer",
    text: ({ host, reason }: { host: string; reason: string }) => `The request to ${host} failed: ${reason}`,
  },
});
