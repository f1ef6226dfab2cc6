export interface ApiVersion {
  /** The one spelling that equal versions share. */
  readonly text: string;
  readonly date: string;
  readonly major: number;
  readonly minor: number;
  /** In lower case. */
  readonly status: string;
}

export const neutralVersion = "neutral";

const grammar =
  /^(?:(\d{4}-\d{2}-\d{2})(?:\.(\d{1,9})(?:\.(\d{1,9}))?)?|(\d{1,9})(?:\.(\d{1,9}))?)(?:-([a-z][a-z0-9]*(?:\.[a-z0-9]+)*))?$/i;

export function isDay(text: string): boolean {
  const time = Date.parse(text);
  return (
    /^\d{4}-\d{2}-\d{2}$/.test(text) && !Number.isNaN(time) && new Date(time).toISOString().startsWith(text)
  );
}

/** Reads `major[.minor][-status]` or `yyyy-MM-dd[.major[.minor]][-status]`. */
export function parseApiVersion(text: string): ApiVersion | undefined {
  const match = grammar.exec(text.trim());
  if (!match) return undefined;
  const [, date = "", datedMajor, datedMinor, plainMajor, plainMinor, status = ""] = match;
  if (date && !isDay(date)) return undefined;
  const major = Number(datedMajor ?? plainMajor ?? -1);
  const minor = Number(datedMinor ?? plainMinor ?? 0);
  const numbers = [date, major === -1 ? "" : `${major}.${minor}`].filter(Boolean).join(".");
  return {
    text: status ? `${numbers}-${status.toLowerCase()}` : numbers,
    date,
    major,
    minor,
    status: status.toLowerCase(),
  };
}

/** A version with a status comes before the same one without. */
export function compareApiVersions(a: ApiVersion, b: ApiVersion): number {
  const byText = (x: string, y: string): number => Number(x > y) - Number(x < y);
  return (
    byText(a.date, b.date) ||
    a.major - b.major ||
    a.minor - b.minor ||
    Number(!a.status) - Number(!b.status) ||
    byText(a.status, b.status)
  );
}

/** The distinct versions, oldest first. */
export function sortApiVersions(versions: readonly ApiVersion[]): string[] {
  return [...new Set(versions.toSorted(compareApiVersions).map(({ text }) => text))];
}
