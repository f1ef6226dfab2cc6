/** What went wrong, in terms that map to a screen and to an HTTP status. */
export type ErrorKind =
  | "invalid"
  | "unauthenticated"
  | "forbidden"
  | "not-found"
  | "conflict"
  | "too-large"
  | "unsupported"
  | "throttled"
  | "unavailable";

export interface ErrorDetails {
  /** A message per input field, shown at that field. */
  readonly fields?: Readonly<Record<string, string>>;
  readonly retryAfterSeconds?: number;
  readonly cause?: unknown;
}

/** The codes that the class makes itself. `commonErrors` completes their declarations. */
export const fieldErrorKinds = { ValidationFailed: "invalid", AlreadyExists: "conflict" } as const;

/** Seconds to wait, filled by `declareErrors`. By code, so that another portal's error counts too. */
export const backpressure = new Map<string, number>();

const brand = Symbol.for("portico.error");

/** An expected failure. Its message reaches the user; the message of any other error does not. */
export class PorticoError extends Error {
  override readonly name = "PorticoError";
  readonly fields: Readonly<Record<string, string>> | undefined;
  readonly retryAfterSeconds: number | undefined;

  constructor(
    readonly kind: ErrorKind,
    readonly code: string,
    message: string,
    details: ErrorDetails = {},
  ) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.fields = details.fields;
    this.retryAfterSeconds = details.retryAfterSeconds;
    Object.defineProperty(this, brand, { value: true });
  }

  /** A failure that belongs to one input field. */
  static field(field: string, message: string): PorticoError {
    return new PorticoError(fieldErrorKinds.ValidationFailed, "ValidationFailed", message, {
      fields: { [field]: message },
    });
  }

  /** A field whose value must be unique, and is not. */
  static taken(field: string, message: string): PorticoError {
    return new PorticoError(fieldErrorKinds.AlreadyExists, "AlreadyExists", message, {
      fields: { [field]: message },
    });
  }

  /** Use this in place of `instanceof`: each of Next's layers has its own copy of the class. */
  static is(value: unknown): value is PorticoError {
    return typeof value === "object" && value !== null && brand in value;
  }

  /** Whether the portal is holding the work back, as in a move. A job that rethrows it loses no attempt. */
  static isBackpressure(value: unknown): boolean {
    return PorticoError.is(value) && backpressure.has(value.code);
  }
}
