import { setTimeout as sleep } from "node:timers/promises";
import { loadConfig } from "../../foundation/config/load-config";
import type { PortalConnection } from "../portal/connect-portal";
import { commandErrors } from "./errors";
import { note } from "./output";

export async function withPortal<T>(work: (portal: PortalConnection) => Promise<T>): Promise<T> {
  const { connectPortal } = await import("../portal/connect-portal");
  const portal = await connectPortal(await loadConfig(process.cwd(), process.env));
  try {
    return await work(portal);
  } finally {
    await portal.close();
  }
}

/** Asks until there is an answer. Gives up if no node is left to produce one. */
export async function waitFor<T>(portal: PortalConnection, ask: () => Promise<T | undefined>): Promise<T> {
  for (let round = 1; ; round++) {
    const answer = await ask();
    if (answer !== undefined) return answer;
    if (round % 20 === 0) await portal.requireNode();
    await sleep(Math.min(200, 10 + round * 2));
  }
}

interface Progress {
  readonly status: string;
  readonly steps: readonly string[];
  readonly error: string | null;
}

/** Prints the steps of an operation or a move as they begin, and throws if it fails. */
export async function follow<T extends Progress>(
  portal: PortalConnection,
  read: () => Promise<T | undefined>,
  report = note,
  onProgress?: (progress: T) => void,
): Promise<T> {
  let shown = 0;
  const last = await waitFor(portal, async () => {
    const progress = await read();
    for (const step of progress?.steps.slice(shown) ?? []) report(`  ${step}`);
    shown = progress?.steps.length ?? 0;
    if (progress) onProgress?.(progress);
    return progress?.status === "succeeded" || progress?.status === "failed" ? progress : undefined;
  });
  if (last.error !== null) throw commandErrors.OperationFailed(last.error);
  return last;
}
