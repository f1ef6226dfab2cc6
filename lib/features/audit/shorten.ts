/** Cuts long texts and lists in a JSON value, more and more, until all of it fits. Each cut says what it left out. */
export function shorten<T>(value: T, maxLength: number): T {
  let result: unknown = value;
  for (let keep = 2048; JSON.stringify(result ?? null).length > maxLength; keep >>= 1) {
    if (keep < 4) return (Array.isArray(value) ? [] : { omitted: "It was too large to record." }) as T;
    result = cut(value, keep);
  }
  return result as T;
}

export function shortenText(text: string, keep: number): string {
  return text.length > keep ? `${text.slice(0, keep)}… (${text.length} characters)` : text;
}

function cut(value: unknown, keep: number, isTop = true): unknown {
  if (typeof value === "string") return shortenText(value, Math.max(keep, 64));
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value);
  const kept = entries
    .slice(0, keep)
    .map(([key, each]) => [shortenText(key, 200), cut(each, keep, false)] as const);
  const note = entries.length > keep ? [`… (${entries.length} in all)`] : [];
  // A list of changes has to stay a list of changes.
  if (Array.isArray(value)) return [...kept.map(([, each]) => each), ...(isTop ? [] : note)];
  return Object.fromEntries([...kept, ...note.map((text) => ["…", text])]);
}
