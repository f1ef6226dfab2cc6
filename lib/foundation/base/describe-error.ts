import { fullTextOf } from "../../sdk/declare-errors";

/** Drizzle wraps a driver's error in one that lists the query's parameters, which may be secrets. */
export function unwrapError(error: unknown): unknown {
  const isQueryWrapper = error instanceof Error && "query" in error && "params" in error && error.cause;
  return isQueryWrapper ? unwrapError(error.cause) : error;
}

/** The real cause of an error, in one line. It may name servers, so it is for the log, commands and the host's screens. */
export function describeError(thrown: unknown): string {
  return messageOf(thrown).replaceAll("\0", "");
}

function messageOf(thrown: unknown): string {
  try {
    const error = unwrapError(thrown);
    if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
    return String(
      typeof error === "object" && error && "message" in error ? fullTextOf(error as Error) : error,
    );
  } catch {
    // Anything can be thrown: an object with no prototype, a revoked proxy, a getter that throws.
    return "Something was thrown that cannot be shown as text.";
  }
}

/** A system or PostgreSQL error code, such as `ENOENT` or `23505`. */
export function errorCode(thrown: unknown): string | undefined {
  try {
    const error = unwrapError(thrown);
    return typeof error === "object" && error && "code" in error ? String(error.code) : undefined;
  } catch {
    return undefined;
  }
}
