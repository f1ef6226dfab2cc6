import { errorCode, unwrapError } from "../../foundation/base/describe-error";
import type { Logger } from "../../sdk/context";
import { type ErrorKind, PorticoError } from "../../sdk/portico-error";

type Translation = readonly [kind: ErrorKind, code: string, message: string];

const retry: Translation = [
  "conflict",
  "ConcurrencyConflict",
  "This collided with another change. Try again.",
];
const related: Translation = [
  "conflict",
  "ReferenceViolation",
  "A related record is missing, or still refers to this one.",
];
const lostDatabase: Translation = [
  "unavailable",
  "DatabaseUnreachable",
  "The database did not answer. Try again in a moment.",
];

// By SQLSTATE, or by its two-character class.
const translations: Record<string, Translation> = {
  "22": ["invalid", "InvalidValue", "A value is out of range, too long or of the wrong form."],
  "23": ["invalid", "ConstraintViolation", "A value is missing, or is not allowed."],
  "23001": related,
  "23503": related,
  "23505": ["conflict", "AlreadyExists", "A record with these values already exists."],
  "23P01": ["conflict", "AlreadyExists", "This overlaps a record that already exists."],
  "40001": retry,
  "40P01": retry,
  "54000": ["invalid", "InvalidValue", "A value is too long to be stored."],
  "08": lostDatabase,
  "57P01": lostDatabase,
  "57P02": lostDatabase,
  "57P03": lostDatabase,
};

/** The error as a user may see it. Undefined for a fault whose message has to stay in the log. */
export function expectedError(thrown: unknown): PorticoError | undefined {
  if (PorticoError.is(thrown)) return thrown;
  const code = errorCode(thrown) ?? "";
  const error = unwrapError(thrown) as Error | undefined;
  // The driver puts the query on a socket's error, which tells it from one of a module's own sockets.
  const isLost =
    /^(CONNECTION_|CONNECT_TIMEOUT)/.test(code) ||
    (/^(ECONN|EPIPE)/.test(code) && (error !== thrown || "query" in Object(error)));
  const translation =
    error?.name === "PostgresError"
      ? (translations[code] ?? translations[code.slice(0, 2)])
      : isLost && lostDatabase;
  return translation ? new PorticoError(...translation, { cause: thrown }) : undefined;
}

export interface PublicError
  extends Pick<PorticoError, "code" | "message">,
    Partial<Pick<PorticoError, "fields" | "retryAfterSeconds">> {
  readonly kind: ErrorKind | "internal";
}

/** What to tell the caller of a failure. Logs whatever it keeps from them. */
export function publicError(
  thrown: unknown,
  requestId: string,
  log: Logger,
  about: { tenant?: string; module?: string } = {},
): PublicError {
  const expected = expectedError(thrown);
  if (expected) return expected;
  log.error("A request failed", { request: requestId, ...about, error: thrown });
  const message = `Something went wrong. The portal's log has the cause under request ${requestId}.`;
  return { kind: "internal", code: "InternalError", message };
}
