import { connect } from "node:net";
import { sslRequest } from "./connect-with-optional-tls";
import type { ConnectionTarget } from "./connection-strings/connection-target";

/**
 * Whether any of a target's servers reacts at all, even by refusing. It asks for TLS and hangs up, which needs
 * no sign-in and no free connection, so a busy pooler or a database that is waking up still answers.
 */
export async function probeServer({ servers }: ConnectionTarget, timeoutMs: number): Promise<boolean> {
  const answers = servers.map(
    ({ host, port }) =>
      new Promise<boolean>((resolve) => {
        const socket = connect(
          host.startsWith("/") ? { path: `${host}/.s.PGSQL.${port}` } : { host, port },
        ).unref();
        const end = (hasAnswered: boolean): void => {
          clearTimeout(timer);
          socket.destroy();
          resolve(hasAnswered);
        };
        // If this process was the slow one, the answer is waiting, and is read before the next turn.
        const timer = setTimeout(() => setImmediate(end, false), timeoutMs).unref();
        for (const event of ["data", "error", "close"]) socket.on(event, () => end(true));
        socket.write(sslRequest);
      }),
  );
  return (await Promise.all(answers)).includes(true);
}
