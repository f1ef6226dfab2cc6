export type RouteParams = Record<string, string>;

const dynamicSegment = /^\[(\.\.\.)?([A-Za-z_]\w*)\]$/;
const staticSegment = /^[\p{L}\p{N}_~-][\p{L}\p{N}._~-]*$/u;

export function segmentsOf(path: string): string[] {
  return path.split("/").filter(Boolean);
}

/** Why a pattern such as `/products/[id]` or `/files/[...path]` is malformed, if it is. */
export function patternProblem(pattern: string): string | undefined {
  if (!pattern.startsWith("/")) return 'it must start with "/"';
  const segments = segmentsOf(pattern);
  for (const [index, segment] of segments.entries()) {
    const dynamic = dynamicSegment.exec(segment);
    if (!dynamic && !staticSegment.test(segment)) return `"${segment}" must be a name, [name] or [...name]`;
    if (dynamic?.[1] && index < segments.length - 1) return `"${segment}" must come last`;
  }
  return undefined;
}

/** Equal for two patterns that match the same paths. */
export function patternShape(pattern: string): string {
  return `/${segmentsOf(pattern)
    .map((segment) => segment.replace(dynamicSegment, "[$1]"))
    .join("/")}`;
}

export function patternParams(pattern: string): string[] {
  return segmentsOf(pattern).flatMap((segment) => dynamicSegment.exec(segment)?.[2] ?? []);
}

/** Finds the most specific pattern for a path: a name beats `[name]`, which beats `[...name]`. */
export class RouteTable<Value> {
  private readonly routes: { parts: Part[]; rank: string; value: Value }[];

  constructor(entries: Iterable<readonly [pattern: string, value: Value]>) {
    this.routes = [...entries]
      .map(([pattern, value]) => {
        const parts = segmentsOf(pattern).map(parsePart);
        return { parts, rank: parts.map((part) => ranks[part.kind]).join(""), value };
      })
      .sort((a, b) => a.rank.localeCompare(b.rank));
  }

  /** Every match of these decoded segments, best first. */
  matchAll(segments: readonly string[]): { value: Value; params: RouteParams }[] {
    return this.routes.flatMap(({ parts, value }) => {
      const params = matchParts(parts, segments);
      return params ? [{ value, params }] : [];
    });
  }
}

interface Part {
  readonly kind: "static" | "dynamic" | "rest";
  readonly name: string;
}

const ranks = { static: 0, dynamic: 1, rest: 2 };

function parsePart(segment: string): Part {
  const [, dots, name] = dynamicSegment.exec(segment) ?? [];
  return name ? { kind: dots ? "rest" : "dynamic", name } : { kind: "static", name: segment };
}

function matchParts(parts: readonly Part[], segments: readonly string[]): RouteParams | undefined {
  const takesRest = parts.at(-1)?.kind === "rest";
  if (takesRest ? segments.length < parts.length : segments.length !== parts.length) return undefined;
  const params: RouteParams = {};
  for (const [index, { kind, name }] of parts.entries()) {
    const value = segments.slice(index, kind === "rest" ? undefined : index + 1).join("/");
    if (kind !== "static") params[name] = value;
    else if (name !== value) return undefined;
  }
  return params;
}

/** Undefined for a path that is not validly encoded, or that holds a NUL. */
export function decodeSegments(segments: readonly string[]): string[] | undefined {
  try {
    const decoded = segments.map(decodeURIComponent);
    return decoded.some((segment) => segment.includes("\0")) ? undefined : decoded;
  } catch {
    return undefined;
  }
}
