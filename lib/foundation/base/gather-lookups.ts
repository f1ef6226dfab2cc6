/**
 * Answers all keys that are asked for in one turn of the event loop with one call of `find`. It is not
 * a cache: that call always starts after the question was asked.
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
