import { once } from "node:events";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { describeError, errorCode } from "../../foundation/base/describe-error";
import { serverErrors } from "./errors";

/** Returns the address at which this machine reaches the server. */
export async function listen(server: Server, host: string, port: number): Promise<URL> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const reasons: Record<string, string> = {
      EADDRINUSE: "another program is using that port. Stop it, or set PORT to another",
      EACCES: "this user may not use that port. Set PORT to one above 1023",
    };
    const reason = reasons[errorCode(error) ?? ""] ?? `${describeError(error)}. Check PORTICO_HOST`;
    throw serverErrors.CannotListen({ host, port, reason });
  }
  const name = host === "0.0.0.0" || host === "::" ? "127.0.0.1" : host.includes(":") ? `[${host}]` : host;
  return new URL(`http://${name}:${(server.address() as AddressInfo).port}`);
}

/** Lets the requests in flight finish, for up to `seconds`. */
export async function drain(server: Server, seconds: number): Promise<void> {
  const closed = new Promise((resolve) => server.close(resolve));
  const sweeper = setInterval(() => server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => server.closeAllConnections(), seconds * 1000);
  await closed;
  clearInterval(sweeper);
  clearTimeout(deadline);
}
