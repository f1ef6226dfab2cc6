import type { ServerResponse } from "node:http";
import type { OpenRequest } from "../../kernel/execution/request-scope";
import type { Origin } from "../../kernel/execution/work";
import type { Generation } from "../../kernel/loader/generation";
import type { Generations } from "../../kernel/loader/generations";
import { pinStatus } from "./next-internals";

export const requestIdHeader = "x-request-id";

// Next goes on rendering for a moment after a browser has given up.
const abandonedGraceMs = 5000;

/** The requests that Next is answering, found again by a header that only this server sets. */
export class OpenRequests {
  private readonly byId = new Map<string, OpenRequest & { held: Map<string | undefined, Generation> }>();
  private readonly abandoned = new Set<() => Promise<void>>();

  constructor(private readonly source: Generations) {}

  add(origin: Origin, response: ServerResponse): void {
    const held = new Map<string | undefined, Generation>();
    const cleanUps: (() => Promise<void>)[] = [];
    this.byId.set(origin.requestId, {
      ...origin,
      path: response.req.url ?? "/",
      held,
      generationFor: (tenant) => {
        // Next may keep rendering after the request has ended, and a generation held then would never be released.
        if (!this.byId.has(origin.requestId)) throw new Error("The request has already ended.");
        const generation = held.get(tenant?.id) ?? this.source.forTenant(tenant).hold();
        held.set(tenant?.id, generation);
        return generation;
      },
      onEnd: (cleanUp) => cleanUps.push(cleanUp),
      setStatus(status, retryAfterSeconds) {
        if (response.headersSent) return;
        if (retryAfterSeconds) response.setHeader("retry-after", retryAfterSeconds);
        pinStatus(response, status);
      },
    });
    const end = async (): Promise<void> => {
      this.abandoned.delete(end);
      if (!this.byId.delete(origin.requestId)) return;
      for (const cleanUp of cleanUps) await cleanUp();
      for (const generation of held.values()) generation.release();
    };
    const onClose = (): void => {
      if (response.writableFinished) return void end();
      this.abandoned.add(end);
      setTimeout(end, abandonedGraceMs).unref();
    };
    if (response.closed) onClose();
    else response.once("close", onClose);
  }

  find(headers: Headers): OpenRequest {
    const request = this.byId.get(headers.get(requestIdHeader) ?? "");
    if (!request) throw new Error("The request has already ended.");
    return request;
  }

  /** The generations that requests are using, which may be older than the current one. */
  generations(): Set<Generation> {
    return new Set([...this.byId.values()].flatMap(({ held }) => [...held.values()]));
  }

  async endAbandoned(): Promise<void> {
    for (const end of this.abandoned) await end();
  }
}
