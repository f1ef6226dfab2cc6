import { PorticoError } from "../../sdk/portico-error";
import { describeError, errorCode } from "../base/describe-error";
import { type ConnectionTarget, describeServers } from "./connection-strings/connection-target";
import { dataErrors } from "./errors";

/** Says why a database could not be reached, without the password. */
export function connectionFailure(error: unknown, target: ConnectionTarget): PorticoError {
  if (PorticoError.is(error)) return error;
  return dataErrors.DatabaseUnreachable(explain(error, target), { cause: error });
}

function explain(error: unknown, target: ConnectionTarget): string {
  const server = describeServers(target);
  switch (errorCode(error)) {
    case "ECONNREFUSED":
    case "ENOENT":
      return `Nothing listens at ${server}. Check the host and port, and that PostgreSQL is running.`;
    case "ENOTFOUND":
    case "EAI_AGAIN":
      return `The host of ${server} was not found. Check its spelling.`;
    case "CONNECT_TIMEOUT":
    case "QUERY_TIMEOUT":
    case "ETIMEDOUT":
      return `${server} did not answer in time. Check the host, the port and any firewall.`;
    case "28P01":
      return `${server} refused the password of user "${target.user}". Check the user and the password.`;
    case "3D000":
      return `The database "${target.database}" does not exist on ${server}.`;
    case "SSL_NOT_SUPPORTED":
      return `${server} does not offer TLS, which sslmode=${target.sslMode} demands. Turn TLS on there, or change sslmode.`;
    case "CHANNEL_BINDING_REQUIRED":
      return `${server} cannot bind the sign-in to its certificate, which channel_binding=require demands. Poolers often cannot: use the direct address, or channel_binding=prefer.`;
    case "CONNECTION_DESTROYED":
      return `No server of ${server} is of the kind that is wanted (target_session_attrs=${target.options.target_session_attrs ?? "primary"}).`;
    default:
      return `Cannot connect to ${server}: ${describeError(error)}.`;
  }
}
