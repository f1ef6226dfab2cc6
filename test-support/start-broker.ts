import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";

import { mkdtemp, rm } from "node:fs/promises";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { findBroker } from "../scripts/find-broker.js";
import { freePort } from "./free-port";
import { writeFiles } from "./make-module";

const server = findBroker() ?? "";

export const hasBroker = server !== "";

const answers = (port: number) =>
  new Promise<boolean>((resolve) => {
    const socket = connect(port, "127.0.0.1", () => resolve(Boolean(socket.destroy()))).on("error", () =>
      resolve(false),
    );
  });

/** A RabbitMQ of the test's own, on loopback and in a temporary folder, which it can kill and start again. */
export async function startBroker() {
  const folder = await mkdtemp(join(tmpdir(), "portico-broker-"));
  const [port, distribution, mapper] = [await freePort(), await freePort(), await freePort()];
  await writeFiles(folder, {
    plugins: "[].",
    "rabbitmq.conf": `listeners.tcp.1 = 127.0.0.1:${port}\ndistribution.listener.interface = 127.0.0.1\n`,
    env: "",
  });
  const env = {
    PATH: process.env.PATH,
    HOME: folder,
    LANG: "C.UTF-8",
    ERL_EPMD_PORT: String(mapper),
    ERL_EPMD_ADDRESS: "127.0.0.1",
    RABBITMQ_NODENAME: "portico@localhost",
    RABBITMQ_DIST_PORT: String(distribution),
    RABBITMQ_CONFIG_FILE: join(folder, "rabbitmq.conf"),
    RABBITMQ_CONF_ENV_FILE: join(folder, "env"),
    RABBITMQ_ENABLED_PLUGINS_FILE: join(folder, "plugins"),
    RABBITMQ_MNESIA_BASE: join(folder, "data"),
    RABBITMQ_LOG_BASE: join(folder, "log"),
    // Runs Erlang in the script's own process, and keeps it from spinning while idle.
    RABBITMQ_ALLOW_INPUT: "true",
    RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS: "-noinput +sbwt none +sbwtdcpu none +sbwtdio none",
  };
  // Erlang would otherwise leave a daemon of its own behind.
  const portMapper = spawn("epmd", [], { env, stdio: "ignore" });
  let child: ChildProcess;
  async function start() {
    child = spawn(server, [], { env, cwd: folder, stdio: "ignore" });
    for (const deadline = Date.now() + 120_000; !(await answers(port)); await sleep(200)) {
      if (child.exitCode !== null || Date.now() > deadline)
        throw new Error(`RabbitMQ did not start. See ${folder}/log.`);
    }
  }
  async function kill() {
    if (child.kill("SIGKILL")) await once(child, "exit");
  }
  await start();
  return {
    url: `amqp://guest:guest@127.0.0.1:${port}`,
    start,
    kill,
    async stop() {
      await kill();
      portMapper.kill("SIGKILL");
      await rm(folder, { recursive: true, force: true });
    },
  };
}
