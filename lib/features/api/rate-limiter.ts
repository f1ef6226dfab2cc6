import { apiErrors } from "./errors";

const windowMs = 60_000;

/** Counts each caller's requests for a minute from their first. The count is this node's own. */
export class RateLimiter {
  /** Oldest window first. */
  private readonly windows = new Map<string, { count: number; endsAt: number }>();

  take(caller: string, limit: number, now = Date.now()): void {
    for (const [key, { endsAt }] of this.windows) {
      if (endsAt > now) break;
      this.windows.delete(key);
    }
    const window = this.windows.get(caller) ?? { count: 0, endsAt: now + windowMs };
    this.windows.set(caller, window);
    window.count += 1;
    if (window.count <= limit) return;
    const retryAfterSeconds = Math.ceil((window.endsAt - now) / 1000);
    throw apiErrors.RateLimited({ limit, retryAfterSeconds }, { retryAfterSeconds });
  }
}
