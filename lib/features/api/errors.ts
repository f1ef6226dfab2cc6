import { declareErrors } from "../../sdk/declare-errors";

export const apiErrors = declareErrors({
  MalformedPath: {
    kind: "invalid",
    retry: "no",
    meaning: "The path is not validly encoded",
    text: "The path is not validly encoded, or holds a NUL.",
  },
  MalformedBody: {
    kind: "invalid",
    retry: "no",
    meaning: "The body cannot be parsed",
  },
  MethodNotAllowed: {
    kind: "invalid",
    status: 405,
    retry: "no",
    meaning: "The address takes other methods, which `Allow` lists",
    text: ({ allow }: { allow: string }) => `This address takes ${allow}.`,
  },
  BodyTooLarge: {
    kind: "too-large",
    retry: "no",
    meaning: "The body is larger than `api.maxBodyBytes`",
    text: ({ size }: { size: string }) => `The body is larger than the limit of ${size}.`,
  },
  UnsupportedMediaType: {
    kind: "unsupported",
    retry: "no",
    meaning: "The body is not JSON, or is compressed",
  },
  CrossSiteRequest: {
    kind: "forbidden",
    retry: "no",
    meaning: "Another site's page sent the session's cookie",
    text: "The session counts only for the portal's own pages. Send an API token instead.",
  },
  InvalidApiVersion: {
    kind: "invalid",
    retry: "no",
    meaning: "`api-version` is malformed",
    text: "api-version is malformed. Write it like 1.0 or 2026-03-01.",
  },
  AmbiguousApiVersion: {
    kind: "invalid",
    retry: "no",
    meaning: "The request names two versions",
  },
  ApiVersionUnspecified: {
    kind: "invalid",
    retry: "no",
    meaning: "The request names no version, and `api.assumeDefaultVersion` is off",
    text: "Give a version in the api-version query parameter or header.",
  },
  UnsupportedApiVersion: {
    kind: "invalid",
    retry: "no",
    meaning: "The operation does not have that version",
    text: ({ wanted, offered }: { wanted: string; offered: string }) =>
      `This operation has no version ${wanted}. Set api-version to one of: ${offered}.`,
  },
  InvalidIdempotencyKey: {
    kind: "invalid",
    retry: "no",
    meaning: "`Idempotency-Key` is blank or too long",
    text: ({ maxKeyLength }: { maxKeyLength: number }) =>
      `Idempotency-Key must have from 1 to ${maxKeyLength} characters.`,
  },
  IdempotencyKeyReused: {
    kind: "conflict",
    retry: "no",
    meaning: "The key was used for a different request",
    text: "This Idempotency-Key was used for a different request. Use a new key.",
  },
});
