import { connect } from "node:net";

export interface LoadTarget {
  url: string;
  headers?: Record<string, string>;
  body?: string;
}

export interface LoadResult {
  perSecond: number;
  medianMs: number;
  p95Ms: number;
  answered: number;
  failed: number;
}

/** Keeps `connections` busy until `until` settles. It speaks HTTP by hand, to leave the two cores to the servers. */
export async function loadUntil(
  { url, headers, body }: LoadTarget,
  connections: number,
  until: Promise<unknown>,
): Promise<LoadResult> {
  const { hostname, port, pathname, search, host } = new URL(url);
  if (!/^(127\.|localhost$)/.test(hostname))
    throw new Error("The benchmark sends load to this machine only.");
  const all = {
    host,
    ...headers,
    ...(body && { "content-type": "application/json", "content-length": Buffer.byteLength(body) }),
  };
  const request = `${body ? "POST" : "GET"} ${pathname}${search} HTTP/1.1\r\n${Object.entries(all)
    .map(([name, value]) => `${name}: ${value}\r\n`)
    .join("")}\r\n${body ?? ""}`;
  const times: number[] = [];
  let failed = 0;
  let isOver = false;
  const stop = (): void => {
    isOver = true;
  };
  until.then(stop, stop);
  const started = performance.now();
  const one = () =>
    new Promise<void>((resolve) => {
      let [received, sentAt] = ["", 0];
      const send = (): void => {
        [received, sentAt] = ["", performance.now()];
        socket.write(request);
      };
      const socket = connect(Number(port), hostname, send)
        .setNoDelay()
        .setEncoding("latin1")
        .setTimeout(30_000, () => socket.destroy());
      socket.on("data", (chunk) => {
        received += chunk;
        if (!isWhole(received)) return;
        times.push(performance.now() - sentAt);
        if (received[9] !== "2") failed += 1;
        if (!isOver) return send();
        socket.removeAllListeners("close").destroy();
        resolve();
      });
      socket.on("error", () => {}).on("close", () => resolve(void failed++));
    });
  await Promise.all(Array.from({ length: connections }, one));
  const medianMs = times.sort((a, b) => a - b)[times.length >> 1] ?? 0;
  return {
    perSecond: (1000 * times.length) / (performance.now() - started),
    medianMs,
    p95Ms: times[Math.floor(times.length * 0.95)] ?? 0,
    answered: times.length,
    failed,
  };
}

function isWhole(response: string): boolean {
  const end = response.indexOf("\r\n\r\n");
  if (end === -1) return false;
  const length = /content-length: (\d+)/i.exec(response.slice(0, end))?.[1];
  return length ? response.length >= end + 4 + Number(length) : response.endsWith("\r\n0\r\n\r\n");
}

export const median = (values: number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;

const seconds = Number(process.env.BENCH_SECONDS ?? 5);

/** Warms each target up, then takes five turns of each, back and forth, so that drift hits all alike. Returns medians. */
export async function compare(
  targets: Record<string, LoadTarget | undefined>,
  connections = 10,
): Promise<Record<string, LoadResult>> {
  const results: Record<string, LoadResult[]> = {};
  for (let round = 0; round <= 5; round++) {
    const inTurn = round % 2 === 0 ? Object.entries(targets) : Object.entries(targets).reverse();
    for (const [name, target] of inTurn) {
      if (!target) continue;
      const result = await loadUntil(
        target,
        connections,
        new Promise((resolve) => setTimeout(resolve, seconds * 1000)),
      );
      if (result.failed > 0) throw new Error(`${result.failed} requests to ${name} failed.`);
      results[name] = round === 0 ? [] : [...(results[name] ?? []), result];
    }
  }
  return Object.fromEntries(
    Object.entries(results).map(([name, runs]) => [
      name,
      runs.toSorted((a, b) => a.perSecond - b.perSecond)[2] as LoadResult,
    ]),
  );
}

export async function timed(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}
