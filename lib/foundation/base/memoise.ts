/** Remembers the results for the most recent keys. Only for functions whose result never changes. */
export function memoise<T>(capacity: number, compute: (key: string) => T): (key: string) => T {
  const results = new Map<string, T>();
  return (key) => {
    if (results.has(key)) return results.get(key) as T;
    const result = compute(key);
    if (results.size === capacity) results.delete(results.keys().next().value as string);
    results.set(key, result);
    return result;
  };
}
