import { errorCode, unwrapError } from "../../foundation/base/describe-error";
import { dataErrors } from "../../foundation/data/errors";
import { commonErrors } from "../../sdk/common-errors";
import type { Logger } from "../../sdk/context";
import { declarationOf, fullTextOf, textFor } from "../../sdk/declare-errors";
import type { ErrorDetails } from "../../sdk/portico-error";
import { type ErrorKind, PorticoError } from "../../sdk/portico-error";
import { executionErrors } from "./errors";
import type { Principal } from "./principal";
import { anonymous } from "./principal";

type Translation = (details: ErrorDetails) => PorticoError;

const saying =
  (create: (text: string, details: ErrorDetails) => PorticoError, text: string): Translation =>
  (details) =>
    create(text, details);

const collision = saying(commonErrors.ConcurrencyConflict, "This collided with another change. Try again.");
const lostDatabase = saying(
  dataErrors.DatabaseUnreachable,
  "The database did not answer. Try again in a moment.",
);

// By SQLSTATE, or by its two-character class.
const translations: Record<string, Translation> = {
  "22": saying(executionErrors.InvalidValue, "A value is out of range, too long or of the wrong form."),
  "23": executionErrors.ConstraintViolation,
  "23001": executionErrors.ReferenceViolation,
  "23503": executionErrors.ReferenceViolation,
  "23505": saying(commonErrors.AlreadyExists, "A record with these values already exists."),
  "23P01": saying(commonErrors.AlreadyExists, "This overlaps a record that already exists."),
  "40001": collision,
  "40P01": collision,
  "54000": saying(executionErrors.InvalidValue, "A value is too long to be stored."),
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
  // The driver adds `query` to its socket errors, which distinguishes them from errors of a module's own sockets.
  const isLost =
    /^(CONNECTION_|CONNECT_TIMEOUT)/.test(code) ||
    (/^(ECONN|EPIPE)/.test(code) && (error !== thrown || "query" in Object(error)));
  const translation =
    error?.name === "PostgresError"
      ? (translations[code] ?? translations[code.slice(0, 2)])
      : isLost && lostDatabase;
  return translation ? translation({ cause: thrown }) : undefined;
}

export interface PublicError
  extends Pick<PorticoError, "code" | "message">,
    Partial<Pick<PorticoError, "fields" | "retryAfterSeconds">> {
  readonly kind: ErrorKind | "internal";
  readonly status?: number;
}

/** What to tell the caller of a failure. Logs whatever it keeps from them. */
export function publicError(
  thrown: unknown,
  requestId: string,
  log: Logger,
  { principal = anonymous, moduleId }: { principal?: Principal; moduleId?: string } = {},
): PublicError {
  const expected = expectedError(thrown);
  const place = { request: requestId, tenant: principal.tenant?.id, module: moduleId };
  if (expected) {
    const { kind, code, fields, retryAfterSeconds } = expected;
    const message = textFor(principal, expected);
    if (message !== fullTextOf(expected))
      log.warn("A request failed", { ...place, cause: fullTextOf(expected) });
    return {
      kind,
      code,
      fields,
      retryAfterSeconds,
      status: declarationOf(expected)?.status,
      message,
    };
  }
  log.error("A request failed", { ...place, error: thrown });
  const message = `Something went wrong. The portal's log has the cause under request ${requestId}.`;
  return { kind: "internal", code: "InternalError", message };
}
