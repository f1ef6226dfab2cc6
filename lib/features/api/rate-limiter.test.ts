import { expect, test } from "vitest";
import { RateLimiter } from "./rate-limiter";

test("each caller has a window of a minute", () => {
  const limiter = new RateLimiter();
  limiter.take("a", 1, 0);
  limiter.take("b", 1, 0);
  expect(() => limiter.take("a", 1, 45_000)).toThrow("Try again in 15 s");
  expect(() => limiter.take("a", 1, 60_000)).not.toThrow();
});
