import { afterAll, beforeAll, onTestFinished } from "vitest";
import type { Caller } from "../lib/testing";
import { Harness, type HarnessOptions } from "../lib/testing/harness";

/** A portal for one test. */
export async function startHarness(options?: HarnessOptions) {
  const harness = await Harness.start(options);
  onTestFinished(() => harness.stop());
  return harness;
}

/** A portal for a whole file, with its host administrator. */
export function sharedHarness(options?: HarnessOptions) {
  const shared = {} as { harness: Harness; admin: Caller };
  beforeAll(async () => {
    shared.harness = await Harness.start(options);
    shared.admin = await shared.harness.as();
  });
  afterAll(() => shared.harness?.stop());
  return shared;
}

/** What test modules pass to `trace()` from now on. */
export function startTrace() {
  const lines: string[] = [];
  Reflect.set(globalThis, "moduleTrace", lines);
  return lines;
}

/** Straight to a database, past the portal. */
export { query } from "./query";
