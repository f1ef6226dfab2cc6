import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { portalRoot } from "../../lib/foundation/base/portal-package";

export const adminPassword = "correct horse battery";

const builtCommand = join(portalRoot, "dist", "cli.js");

export interface PortalOptions {
  env?: Record<string, string | undefined>;
  config?: object;
  command?: string;
}

/** The production build in a process of its own, driven as an operator would drive it. */
export class PortalProcess {
  url = "";
  output = "";
  child: ChildProcess | undefined;

  private constructor(
    readonly folder: string,
    public env: Record<string, string | undefined>,
    private readonly command: string,
  ) {}

  static async create({ env, config, command = builtCommand }: PortalOptions) {
    const folder = await mkdtemp(join(tmpdir(), "portico-e2e-"));
    await writeFile(
      join(folder, "portico.config.json"),
      JSON.stringify({ migrations: { minWaitSeconds: 0, maxWaitSeconds: 0.2 }, ...config }),
    );
    const own = Object.entries(process.env).filter(
      ([name]) => !/^(PORTICO_|DATABASE_URL|ConnectionStrings__|FORCE_COLOR|npm_)/i.test(name),
    );
    return new PortalProcess(
      folder,
      { ...Object.fromEntries(own), PORT: "0", PORTICO_ADMIN_PASSWORD: adminPassword, ...env },
      command,
    );
  }

  get dataDir() {
    return join(this.folder, ".portico");
  }

  /** Rejects with the output if the process ends before it is ready. A restart keeps the port. */
  async start() {
    const env = { ...this.env, ...(this.url && { PORT: new URL(this.url).port }) };
    const child = spawn(process.execPath, [this.command, "start"], {
      cwd: this.folder,
      env,
      stdio: ["ignore", "pipe", "pipe"],
    });
    this.child = child;
    let fresh = "";
    this.url = await new Promise((resolve, reject) => {
      for (const stream of [child.stdout, child.stderr]) {
        stream.on("data", (chunk) => {
          fresh += chunk;
          this.output += chunk;
          const url = /ready at (\S+)\n/.exec(fresh)?.[1];
          if (url) resolve(url);
        });
      }
      child.once("close", (code) => reject(new Error(`Exited with ${code}:\n${fresh}`)));
    });
    return this;
  }

  /** Returns the exit code. */
  async stop(signal: NodeJS.Signals = "SIGTERM") {
    const { child } = this;
    if (child && child.exitCode === null && child.signalCode === null) {
      child.kill(signal);
      await once(child, "exit");
    }
    return child?.exitCode;
  }

  async restart(signal?: NodeJS.Signals) {
    await this.stop(signal);
    await this.start();
  }

  async remove() {
    this.child?.kill("SIGCONT");
    await this.stop();
    await rm(this.folder, { recursive: true, force: true });
  }

  tryCli(args: string[], { cwd = this.folder, env = {} } = {}) {
    return new Promise<{ code: number; stdout: string; stderr: string }>((resolve) => {
      const options = { cwd, env: { ...this.env, NODE_OPTIONS: "", PORTICO_DATA_DIR: this.dataDir, ...env } };
      execFile(process.execPath, [this.command, ...args], options, (error, stdout, stderr) =>
        resolve({ code: error ? Number(error.code) : 0, stdout, stderr }),
      );
    });
  }

  /** Runs a command with --json, and throws if it fails. */
  async cli(...args: string[]) {
    const { code, stdout, stderr } = await this.tryCli([...args, "--json"]);
    if (code !== 0) throw new Error(stderr);
    return JSON.parse(stdout);
  }

  async save(name: string, content: Buffer | string) {
    await writeFile(join(this.folder, name), content);
    return join(this.folder, name);
  }

  async install(archive: Buffer) {
    return this.cli("module", "install", await this.save("module.tgz", archive), "--allow-unsigned");
  }

  /** An API client for a side's administrator. */
  async client(tenant?: string) {
    return this.clientFor((await this.cli("token", "create", ...(tenant ? ["--tenant", tenant] : []))).token);
  }

  clientFor(token: string) {
    const call = async (
      path: string,
      body?: unknown,
      method = body === undefined ? "GET" : "POST",
      headers = {},
    ) => {
      const response = await fetch(this.url + path, {
        method,
        body: JSON.stringify(body),
        headers: { authorization: `Bearer ${token}`, "content-type": "application/json", ...headers },
      });
      const text = await response.text();
      return {
        status: response.status,
        headers: response.headers,
        body: /^[[{"\dntf]/.test(text) ? JSON.parse(text) : text,
      };
    };
    return Object.assign(call, { token });
  }
}
