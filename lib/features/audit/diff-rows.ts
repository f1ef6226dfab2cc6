import type { FieldChange } from "../../sdk/history";

type Row = Readonly<Record<string, unknown>>;

function isObject(value: unknown): value is Row {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** What differs between two JSON values, by path. A list counts as one value, and absent is the same as null. */
export function diffRows(before: unknown, after: unknown, path = ""): FieldChange[] {
  const sides = [before ?? null, after ?? null];
  const keys = new Set(sides.flatMap((side) => (isObject(side) ? Object.keys(side) : [])));
  if (keys.size > 0 && sides.every((side) => side === null || isObject(side))) {
    const at = (side: unknown, key: string): unknown =>
      isObject(side) && Object.hasOwn(side, key) ? side[key] : null;
    return [...keys].flatMap((key) =>
      diffRows(at(before, key), at(after, key), path ? `${path}.${key}` : key),
    );
  }
  return JSON.stringify(sides[0]) === JSON.stringify(sides[1])
    ? []
    : [{ field: path, old: sides[0], new: sides[1] }];
}

/** Numbers with more digits than JavaScript keeps become text, so that none is recorded wrongly. */
export function parseExactly<T>(json: string): T {
  return JSON.parse(
    json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.]{15,}(?:[eE][+-]?\d+)?/g, (token) =>
      token.startsWith('"') || String(Number(token)) === token ? token : `"${token}"`,
    ),
  );
}
