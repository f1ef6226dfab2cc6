import { connectionFailure } from "./connection-failure";
import { type ConnectionTarget, describeServers } from "./connection-strings/connection-target";
import { probeServer } from "./probe-server";

interface Server {
  readonly target: ConnectionTarget;
  /** What fails each call that is waiting for it. */
  readonly waiting: Set<(error: Error) => void>;
  /** When it last answered, or was last asked something after a pause. */
  quietSince: number;
  askedAt: number;
  isSilent: boolean;
  isProbed: boolean;
}

const tickMs = 250;
const suspicionMs = 1000;
const forgetMs = 60_000;

export const silenceOf = (target: ConnectionTarget): Error =>
  connectionFailure({ code: "ETIMEDOUT" }, target);

/**
 * Tells a server that has stopped from one that runs slow queries, by a probe once it has been quiet for a second.
 * All calls to one that has stopped fail at once, until a probe succeeds.
 */
export class ServerWatch {
  private readonly servers = new Map<string, Server>();
  private readonly timer = setInterval(() => this.tick(), tickMs).unref();

  constructor(
    private readonly probeSeconds: number,
    private readonly onSilent: (server: string, error: Error) => void,
  ) {}

  refuseIfSilent(target: ConnectionTarget): void {
    if (this.ask(target).isSilent) throw silenceOf(target);
  }

  watch<T>(target: ConnectionTarget, call: PromiseLike<T>, abandon?: () => void): Promise<T> {
    const server = this.ask(target);
    if (server.waiting.size === 0) server.quietSince = server.askedAt;
    return new Promise((resolve, reject) => {
      const fail = (error: Error): void => {
        server.waiting.delete(fail);
        reject(error);
        abandon?.();
      };
      server.waiting.add(fail);
      call.then(
        (value) => {
          server.waiting.delete(fail);
          server.quietSince = Date.now();
          resolve(value);
        },
        (error: unknown) => {
          server.waiting.delete(fail);
          reject(error);
        },
      );
    });
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private ask(target: ConnectionTarget): Server {
    const name = describeServers(target);
    const server = this.servers.get(name) ?? {
      target,
      waiting: new Set(),
      quietSince: 0,
      askedAt: 0,
      isSilent: false,
      isProbed: false,
    };
    this.servers.set(name, server);
    server.askedAt = Date.now();
    return server;
  }

  private tick(): void {
    const now = Date.now();
    for (const [name, server] of this.servers) {
      const isWaitedFor = server.waiting.size > 0;
      if (!isWaitedFor && now - server.askedAt > forgetMs) this.servers.delete(name);
      else if (
        !server.isProbed &&
        (server.isSilent || (isWaitedFor && now - server.quietSince > suspicionMs))
      )
        void this.probe(name, server);
    }
  }

  private async probe(name: string, server: Server): Promise<void> {
    const started = Date.now();
    server.isProbed = true;
    const hasAnswered = await probeServer(server.target, this.probeSeconds * 1000);
    server.isProbed = false;
    server.isSilent = !hasAnswered && server.quietSince < started;
    if (!server.isSilent) {
      server.quietSince = Date.now();
      return;
    }
    const error = silenceOf(server.target);
    this.onSilent(name, error);
    for (const fail of server.waiting) fail(error);
  }
}
