import type { z } from "zod";
import { describeError } from "../../foundation/base/describe-error";
import { readLimited } from "../../foundation/base/read-limited";
import type { RouteParams } from "../../foundation/base/route-pattern";
import { coerceFields } from "../../kernel/execution/coerce-fields";
import { innermost } from "../../kernel/execution/innermost";
import { refuseRoundingInJson } from "../../kernel/execution/refuse-rounding";
import type { Endpoint } from "../../sdk/api";
import { decodeText } from "../../sdk/decode-text";
import type { PorticoError } from "../../sdk/portico-error";
import { apiErrors } from "./errors";

const multipartOverhead = 64 * 1024;

export function hasBody({ method }: Endpoint): boolean {
  return method !== "GET" && method !== "DELETE";
}

export function fileFieldsOf({ input }: Endpoint): z.ZodType[] {
  return Object.values(input.shape).filter((field) => innermost(field).type === "file");
}

/** Gathers an endpoint's input from the path, and from the query or the body. It is not validated yet. */
export async function readRequest(
  request: Request,
  url: URL,
  endpoint: Endpoint,
  params: RouteParams,
  maxBytes: number,
): Promise<unknown> {
  const { input } = endpoint;
  const fromPath = coerceFields(input, Object.entries(params), "url");
  if (!hasBody(endpoint)) return { ...coerceFields(input, url.searchParams, "url"), ...fromPath };
  const type = request.headers.get("content-type") ?? "";
  const files = fileFieldsOf(endpoint);
  if (files.length > 0) {
    if (!/^multipart\/form-data\s*;/i.test(type))
      throw apiErrors.UnsupportedMediaType("Send the file as multipart/form-data.");
    const allowance = files.reduce(
      (sum, field) => sum + Number(field._zod.bag.maximum ?? maxBytes),
      multipartOverhead,
    );
    const body = new Response(new Uint8Array(await readBody(request, allowance)), {
      headers: { "content-type": type },
    });
    const form = await body
      .formData()
      .catch(() => Promise.reject(apiErrors.MalformedBody("The multipart body is malformed.")));
    return { ...coerceFields(input, form, "form"), ...fromPath };
  }
  return { ...parseJsonObject(await readBody(request, maxBytes), type, input), ...fromPath };
}

/** Given a schema, rejects numbers that would lose digits when parsed. */
export function parseJsonObject(bytes: Buffer, type: string, schema?: z.ZodType): object {
  if (bytes.length === 0) return {};
  if (!/^application\/([\w.-]+\+)?json\s*(;|$)/i.test(type))
    throw apiErrors.UnsupportedMediaType("Send the body as JSON, with Content-Type: application/json.");
  const text = decode(bytes, /charset\s*=\s*"?([\w-]+)/i.exec(type)?.[1]);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the body, which may hold a secret.
    const position = /position \d+/.exec(describeError(error))?.[0];
    throw apiErrors.MalformedBody(`The body is not valid JSON${position ? `, from ${position}` : ""}.`);
  }
  if (typeof value !== "object" || value === null || Array.isArray(value))
    throw apiErrors.MalformedBody("The body must be a JSON object.");
  if (schema) refuseRoundingInJson(schema, text);
  return value;
}

function decode(bytes: Buffer, charset: string | undefined): string {
  if (!charset || /^utf-?(8|16)/i.test(charset))
    return decodeText(bytes, () =>
      apiErrors.MalformedBody("The body is not valid UTF-8. Send that, or name its charset."),
    );
  try {
    return new TextDecoder(charset).decode(bytes);
  } catch {
    throw apiErrors.UnsupportedMediaType(`The charset "${charset}" is not known. Send UTF-8.`);
  }
}

/** Stops reading as soon as the limit is passed. */
export async function readBody(request: Request, maxBytes: number): Promise<Buffer> {
  const tooLarge = (): PorticoError => apiErrors.BodyTooLarge({ size: describeSize(maxBytes) });
  if (!/^(identity)?$/i.test(request.headers.get("content-encoding") ?? ""))
    throw apiErrors.UnsupportedMediaType("Send the body without compression.");
  const length = request.headers.get("content-length");
  if (Number(length) > maxBytes) throw tooLarge();
  if (length !== null) return Buffer.from(await request.arrayBuffer());
  return readLimited(request.body, maxBytes, tooLarge);
}

function describeSize(bytes: number): string {
  return bytes >= 1024 * 1024 ? `${Math.floor(bytes / 1024 / 1024)} MB` : `${Math.floor(bytes / 1024)} kB`;
}
