import { setTimeout as sleep } from "node:timers/promises";

export interface Tries {
  readonly tries: number;
  readonly minWaitSeconds: number;
  readonly maxWaitSeconds: number;
}

/** Random, so that nodes and databases that failed together do not all try again together. */
export function randomWaitMs({ minWaitSeconds, maxWaitSeconds }: Tries): number {
  return 1000 * Math.min(maxWaitSeconds, minWaitSeconds + Math.random() * (maxWaitSeconds - minWaitSeconds));
}

export async function withTries<T>(
  options: Tries & { signal?: AbortSignal; isFinal?(error: unknown): boolean },
  work: () => Promise<T>,
  onRetry: (error: unknown, waitMs: number) => void,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (attempt >= options.tries || options.isFinal?.(error)) throw error;
      const waitMs = randomWaitMs(options);
      onRetry(error, waitMs);
      await sleep(waitMs, undefined, { signal: options.signal }).catch(() => Promise.reject(error));
    }
  }
}
