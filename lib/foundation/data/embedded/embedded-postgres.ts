import { type ChildProcess, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { chmod, chown, mkdir, open, realpath, rename, rm, writeFile } from "node:fs/promises";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { PorticoError } from "../../../sdk/portico-error";
import { commandLineOf } from "../../base/command-line-of";
import { keepInFile, readIfPresent } from "../../base/files";
import type { ConnectionTarget } from "../connection-strings/connection-target";
import { embeddedErrors } from "./errors";
import {
  chooseLauncher,
  findBinaries,
  type Launcher,
  linkLibraries,
  type PostgresBinaries,
} from "./postgres-binaries";

export interface EmbeddedPostgres {
  readonly target: ConnectionTarget;
  stop(): Promise<void>;
}

const user = "portico";
const startAttempts = 5;

const pathsIn = (dataDir: string) => ({
  home: join(dataDir, "postgres"),
  cluster: join(dataDir, "postgres", "data"),
  pidFile: join(dataDir, "postgres", "data", "postmaster.pid"),
  log: join(dataDir, "postgres.log"),
  password: join(dataDir, "postgres-password"),
});

type Paths = ReturnType<typeof pathsIn>;

/** The data folder's database, if its server is running. */
export async function findEmbeddedPostgres(dataDir: string): Promise<ConnectionTarget | undefined> {
  const paths = pathsIn(existsSync(dataDir) ? await realpath(dataDir) : dataDir);
  const server = await readServer(paths);
  return server && targetOf(server.port, String(await readIfPresent(paths.password)).trim());
}

/** Starts the data folder's PostgreSQL on loopback, creating it the first time. The caller holds the folder. */
export async function startEmbeddedPostgres(
  dataDir: string,
  extraSettings: readonly string[] = [],
): Promise<EmbeddedPostgres> {
  const paths = pathsIn(await realpath(dataDir));
  const binaries = await findBinaries();
  const password = await keepInFile(paths.password, () => randomBytes(24).toString("base64url"));
  await mkdir(paths.home, { recursive: true, mode: 0o700 });
  const launcher = { ...chooseLauncher(), env: await linkLibraries(binaries, join(paths.home, "lib")) };
  if (launcher.user) {
    await chmod(dataDir, 0o711);
    await chown(paths.home, launcher.user.uid, launcher.user.gid);
  }
  if (!existsSync(paths.cluster)) await createCluster(binaries, launcher, paths, password);

  const stop = async (): Promise<void> => {
    if (!(await readServer(paths))) return;
    const child = await launch(launcher, paths, [binaries.pg_ctl, "stop", "-D", paths.cluster, "-m", "fast"]);
    await once(child, "exit");
  };
  // A server outlives a portal that was killed.
  await stop();

  const keptPort = Number(await readIfPresent(join(dataDir, "postgres-port")));
  // A start can lose the race for its port, or meet the last children of a killed server.
  for (let attempt = 1; attempt <= startAttempts; attempt++) {
    await rm(paths.pidFile, { force: true });
    const port = await findFreePort(keptPort || 0);
    const settings = [
      "listen_addresses=127.0.0.1",
      `port=${port}`,
      "unix_socket_directories=",
      "max_connections=200",
      ...extraSettings,
    ];
    const command = [binaries.postgres, "-D", paths.cluster, ...settings.flatMap((each) => ["-c", each])];
    if (await becomesReady(await launch(launcher, paths, command), paths)) {
      await writeFile(join(dataDir, "postgres-port"), `${port}\n`);
      return { target: targetOf(port, password), stop };
    }
    await sleep(attempt * 200);
  }
  throw await failure("start", paths);
}

function targetOf(port: number, password: string): ConnectionTarget {
  const servers = [{ host: "127.0.0.1", port }];
  return { servers, database: "portico", user, password, sslMode: "disable", options: {} };
}

/** Builds the cluster aside, so that an interrupted first start leaves nothing half made. */
async function createCluster(
  binaries: PostgresBinaries,
  launcher: Launcher,
  paths: Paths,
  password: string,
): Promise<void> {
  const draft = `${paths.cluster}-${process.pid}`;
  const passwordFile = join(paths.home, "initial-password");
  await rm(draft, { recursive: true, force: true });
  await writeFile(passwordFile, password);
  const child = await launch(launcher, paths, [
    binaries.initdb,
    ...["-D", draft, "-U", user, "--pwfile", passwordFile, "--auth=scram-sha-256", "--encoding=UTF8"],
    // ICU sorts and matches accents alike on every machine, whatever locales it has.
    ...["--locale=C", "--locale-provider=icu", "--icu-locale=und"],
  ]);
  const [exitCode] = await once(child, "exit");
  await rm(passwordFile);
  if (exitCode !== 0) throw await failure("be created", paths);
  await rename(draft, paths.cluster);
}

async function launch(launcher: Launcher, paths: Paths, command: string[]): Promise<ChildProcess> {
  const [program = "", ...args] = [...launcher.prefix, ...command];
  const log = await open(paths.log, "a", 0o600);
  try {
    // Detached, so that Ctrl-C reaches the portal alone, which stops the database last.
    const child = spawn(program, args, {
      stdio: ["ignore", log.fd, log.fd],
      cwd: paths.home,
      detached: true,
      env: launcher.env,
      ...launcher.user,
    });
    await once(child, "spawn");
    return child;
  } finally {
    void log.close();
  }
}

async function becomesReady(child: ChildProcess, paths: Paths): Promise<boolean> {
  // No deadline: recovery after a crash takes as long as it takes.
  while (child.exitCode === null && child.signalCode === null) {
    if ((await readServer(paths))?.isReady) {
      child.unref();
      return true;
    }
    await sleep(15);
  }
  return false;
}

async function readServer(paths: Paths): Promise<{ port: number; isReady: boolean } | undefined> {
  const lines = String((await readIfPresent(paths.pidFile)) ?? "").split("\n");
  const command = commandLineOf(Number(lines[0]));
  // A copied data folder names the original's process, which must be left alone.
  const isOurs = process.platform === "win32" ? Boolean(command) : command.includes(` -D ${paths.cluster} `);
  return isOurs ? { port: Number(lines[3]), isReady: lines[7]?.trim() === "ready" } : undefined;
}

/** Keeps the last port when it can, because connection strings may name it. */
async function findFreePort(preferred: number): Promise<number> {
  const server = createServer().listen(preferred, "127.0.0.1");
  try {
    await once(server, "listening");
  } catch (error) {
    if (preferred === 0) throw error;
    return findFreePort(0);
  }
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

async function failure(verb: string, paths: Paths): Promise<PorticoError> {
  const tail = String(await readIfPresent(paths.log))
    .trim()
    .split("\n")
    .slice(-4)
    .join("\n");
  return embeddedErrors.EmbeddedDatabaseFailed({ verb, log: paths.log, tail });
}
