import type { Generation } from "../loader/generation";

/** "portico module dev" gives each build a version of its own, which still meets the ranges that the real one does. */
export const devMark = "+dev.";

export function developedVersion({ modules }: Generation, moduleId: string): string | null {
  const version = modules.get(moduleId)?.manifest.version;
  return version?.includes(devMark) ? version : null;
}
