import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** A loopback port that nothing listens on. */
export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Stands between the portal and a loopback server of the test's own, so that the test can cut or stall the connection. */
export async function startProxy(url: string) {
  const upstream = new URL(url);
  const sockets = new Set<Socket>();
  const sent: string[] = [];
  let mode: "open" | "cut" | "stalled" = "open";
  const track = (socket: Socket) => {
    sockets.add(socket);
    return socket.on("error", () => {}).on("close", () => sockets.delete(socket));
  };
  const server = createServer((client) => {
    track(client);
    if (mode === "cut") client.resetAndDestroy();
    if (mode !== "open") return;
    client.on("data", (chunk) => sent.push(chunk.toString("latin1", 0, 200)) > 1000 && sent.shift());
    const other = track(connect(Number(upstream.port), upstream.hostname));
    for (const [from, to] of [
      [client, other],
      [other, client],
    ]) {
      from
        .setNoDelay()
        .on("data", (chunk) => mode === "open" && to.write(chunk))
        .on("close", () => to.destroy());
    }
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const set = (next: typeof mode) => {
    mode = next;
    if (next !== "stalled") for (const socket of sockets) socket.destroy();
  };
  const close = () => {
    set("cut");
    server.close();
  };
  return {
    url: url.replace(upstream.host, `127.0.0.1:${(server.address() as AddressInfo).port}`),
    set,
    close,
    sent: () => sent.join(),
  };
}
