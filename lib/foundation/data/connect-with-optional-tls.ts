import { connect, isIP, type Socket } from "node:net";
import { connect as connectTls, TLSSocket } from "node:tls";
import { errorCode } from "../base/describe-error";
import type { ConnectionTarget } from "./connection-strings/connection-target";

type Server = ConnectionTarget["servers"][number];

export const sslRequest = Buffer.from([0, 0, 0, 8, 4, 210, 22, 47]);
const rememberMs = 60_000;

/** Logins for which the server recently accepted the preferred transport, so the probe can be skipped. */
const admitted = new Set<string>();

/**
 * A socket for `sslmode=prefer` or `allow`. libpq tries the other transport when the server turns the
 * first away, as `hostnossl` and `hostssl` rules do. The driver cannot, so the server is asked beforehand.
 */
export async function connectWithOptionalTls(
  target: ConnectionTarget,
  server: Server,
  timeoutMs: number,
): Promise<Socket> {
  const prefersTls = target.sslMode === "prefer";
  const open = (withTls: boolean): Promise<Socket> => (withTls ? openTls : openPlain)(server, timeoutMs);
  const key = JSON.stringify([server, target.user, target.database, prefersTls]);
  const socket = await open(prefersTls);
  if (admitted.has(key) || (prefersTls && !(socket instanceof TLSSocket))) return socket.setTimeout(0);

  const answer = await exchange(socket, startupMessage(target)).finally(() => socket.destroy());
  // Fall back from TLS only if pg_hba.conf rejects it (28000), not when the server is busy or starting.
  const isRefused = answer.startsWith("E") && (!prefersTls || answer.includes("\0C28000\0"));
  if (answer.startsWith("R")) {
    admitted.add(key);
    setTimeout(() => admitted.delete(key), rememberMs).unref();
  }
  return (await open(isRefused ? !prefersTls : prefersTls)).setTimeout(0);
}

async function openPlain({ host, port }: Server, timeoutMs: number): Promise<Socket> {
  const socket = withDeadline(connect({ host, port, noDelay: true }), timeoutMs);
  await next(socket, "connect");
  return socket;
}

/** Falls back to an unencrypted socket if the server has no working TLS. */
async function openTls(server: Server, timeoutMs: number): Promise<Socket> {
  const socket = await openPlain(server, timeoutMs);
  const answer = await exchange(socket, sslRequest);
  if (answer === "N") return socket;
  if (answer === "S") {
    const servername = isIP(server.host) ? undefined : server.host;
    const secure = connectTls({ socket: socket.setTimeout(0), servername, rejectUnauthorized: false });
    try {
      await next(withDeadline(secure, timeoutMs), "secureConnect");
      return secure;
    } catch (error) {
      if (errorCode(error) === "CONNECT_TIMEOUT") throw error;
    }
  }
  socket.destroy();
  return openPlain(server, timeoutMs);
}

function withDeadline<T extends Socket>(socket: T, timeoutMs: number): T {
  const giveUp = (): void => void socket.destroy(failure("CONNECT_TIMEOUT", "It did not answer in time"));
  return socket.setTimeout(timeoutMs, giveUp);
}

async function exchange(socket: Socket, message: Buffer): Promise<string> {
  socket.write(message);
  return ((await next(socket, "data")) as Buffer).toString("latin1");
}

function next(socket: Socket, event: "connect" | "secureConnect" | "data"): Promise<unknown> {
  return new Promise((resolve, reject) => {
    socket
      .once(event, resolve)
      .on("error", reject)
      .once("close", () => reject(failure("CONNECTION_CLOSED", "It closed the connection")));
  });
}

function failure(code: string, message: string): Error {
  return Object.assign(new Error(message), { code });
}

function startupMessage({ user, database }: ConnectionTarget): Buffer {
  const lengthAndVersion = "\0\0\0\0\0\x03\0\0";
  const message = Buffer.from(`${lengthAndVersion}user\0${user}\0database\0${database}\0\0`);
  message.writeInt32BE(message.length);
  return message;
}
