import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmod, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { findPooler } from "../scripts/find-pooler.js";
import { freePort } from "./free-port";
import { writeFiles } from "./make-module";

const program = findPooler() ?? "";

export const hasPooler = program !== "";

/** Writes a self-signed certificate into a folder. */
export function makeCertificate(folder: string) {
  const [cert, key] = [join(folder, "server.crt"), join(folder, "server.key")];
  const request = "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=localhost".split(" ");
  execFileSync("openssl", [...request, "-out", cert, "-keyout", key], { stdio: "ignore" });
  return { cert, key };
}

/** A PgBouncer on loopback, for this test, in front of the server of `url`. Returns how to send a string through it. */
export async function startPooler(url: string, settings: Record<string, string>) {
  const upstream = new URL(url);
  const folder = await mkdtemp(join(tmpdir(), "portico-pooler-"));
  const { cert, key } = makeCertificate(folder);
  const port = await freePort();
  const all = {
    listen_addr: "127.0.0.1",
    listen_port: port,
    unix_socket_dir: "",
    auth_type: "scram-sha-256",
    auth_file: join(folder, "users"),
    default_pool_size: 60,
    client_tls_cert_file: cert,
    client_tls_key_file: key,
    // It refuses to run as root.
    ...(process.getuid?.() === 0 && { user: "nobody" }),
    ...settings,
  };
  const lines = Object.entries(all).map(([name, value]) => `${name} = ${value}`);
  await writeFiles(folder, {
    users: `"${decodeURIComponent(upstream.username)}" "${decodeURIComponent(upstream.password)}"\n`,
    ini: `[databases]\n* = host=${upstream.hostname} port=${upstream.port}\n[pgbouncer]\n${lines.join("\n")}\n`,
  });
  await Promise.all([chmod(folder, 0o755), chmod(key, 0o644)]);
  const child = spawn(program, [join(folder, "ini")], { stdio: ["ignore", "ignore", "pipe"] });
  let log = "";
  child.stderr.on("data", (chunk) => {
    log += chunk;
  });
  const exited = once(child, "exit");
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await exited;
    await rm(folder, { recursive: true });
  });
  await expect.poll(() => log).toContain("process up");
  return {
    /** With no `sslmode`, as providers show it. */
    through: (direct: string) => direct.replace(upstream.host, `127.0.0.1:${port}`).replace(/\?.*/, ""),
    /** Of each client that has signed in, whether it came with TLS. */
    clientsUsedTls: () => [...log.matchAll(/login attempt: .* tls=(\S+)/g)].map(([, tls]) => tls !== "no"),
  };
}
