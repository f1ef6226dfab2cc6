import { backpressure, type ErrorDetails, type ErrorKind, PorticoError } from "./portico-error";

export interface ErrorDeclaration {
  readonly kind: ErrorKind;
  /** Where HTTP has a more exact status than the kind's. */
  readonly status?: number;
  /**
   * Whether the same call may succeed later. With `afterSeconds` the portal itself is holding the work back,
   * so a job or a handler waits that long and loses no attempt.
   */
  readonly retry: "no" | "yes" | { readonly afterSeconds: number };
  /** For the manual. */
  readonly meaning: string;
  /** Left out where the text differs from place to place. Each then gives its own. */
  readonly text?: string | ((values: never) => string);
  /** Makes the text the host's alone, since it names servers or users. Everyone else is told this. */
  readonly textForTenants?: string;
}

type Create<Declaration> = Declaration extends { text: string }
  ? (details?: ErrorDetails) => PorticoError
  : Declaration extends { text(values: infer Values): string }
    ? (values: Values, details?: ErrorDetails) => PorticoError
    : (text: string, details?: ErrorDetails) => PorticoError;

export type ErrorType<Declaration = ErrorDeclaration> = Create<Declaration> & {
  readonly declaration: ErrorDeclaration;
  is(error: unknown): boolean;
};

interface Origin {
  readonly declaration: ErrorDeclaration;
  readonly fullText: string;
}

// A registered symbol, since each of Next's layers has its own copy of this file.
const origin = Symbol.for("portico.error.origin");

/** Declares the portal's own errors, by code. Each becomes a function that makes one. */
export function declareErrors<const All extends Record<string, ErrorDeclaration>>(
  all: All,
): { readonly [Code in keyof All]: ErrorType<All[Code]> } {
  return Object.fromEntries(
    Object.entries(all).map(([code, each]) => [code, errorType(code, each)]),
  ) as never;
}

function errorType(code: string, declaration: ErrorDeclaration): unknown {
  const { kind, retry, text, textForTenants } = declaration;
  const retryAfterSeconds = typeof retry === "object" ? retry.afterSeconds : undefined;
  if (retryAfterSeconds !== undefined) backpressure.set(code, retryAfterSeconds);
  function create(first?: never, second?: ErrorDetails): PorticoError {
    const [fullText, details] =
      typeof text === "string" ? [text, first] : [text ? text(first as never) : String(first), second];
    // `message` is what modules pass on to their users, so it has only what anyone may see.
    const error = new PorticoError(kind, code, textForTenants ?? fullText, { retryAfterSeconds, ...details });
    Error.captureStackTrace?.(error, create);
    return Object.defineProperty(error, origin, { value: { declaration, fullText } satisfies Origin });
  }
  return Object.assign(create, {
    declaration,
    is: (error: unknown) => PorticoError.is(error) && error.code === code,
  });
}

function originOf(error: unknown): Origin | undefined {
  return PorticoError.is(error) ? Reflect.get(error, origin) : undefined;
}

/** Undefined for any error that is not one of the portal's own. */
export function declarationOf(error: unknown): ErrorDeclaration | undefined {
  return originOf(error)?.declaration;
}

/** With the details that only the host may see. */
export function fullTextOf(error: Pick<Error, "message">): string {
  return originOf(error)?.fullText ?? error.message;
}

/** Someone who is not signed in has no tenant either, and is not the host. */
export function textFor(
  reader: { readonly user: unknown; readonly tenant: unknown },
  error: PorticoError,
): string {
  return reader.user && !reader.tenant ? fullTextOf(error) : error.message;
}
