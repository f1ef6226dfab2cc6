/**
 * Batches the keys requested in one turn of the event loop into one call of `find`. Nothing is cached: `find` always
 * starts after the lookup was requested.
 */
export function gatherLookups<Row extends { readonly key: string }>(
  find: (keys: string[]) => Promise<Row[]>,
): (key: string) => Promise<Row | undefined> {
  let gathering: { keys: Set<string>; found: Promise<Row[]> } | undefined;
  return async (key) => {
    if (!gathering) {
      const keys = new Set<string>();
      const found = new Promise((resolve) => setImmediate(resolve)).then(() => {
        gathering = undefined;
        return find([...keys]);
      });
      gathering = { keys, found };
    }
    gathering.keys.add(key);
    return (await gathering.found).find((row) => row.key === key);
  };
}
