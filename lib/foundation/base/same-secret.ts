import { timingSafeEqual } from "node:crypto";
import { sha256 } from "./sha256";

/** Whether a request carries this bearer token. Compares in constant time. */
export function hasBearer(headers: Headers, expected: string): boolean {
  const given = /^bearer\s+(.+)$/i.exec(headers.get("authorization") ?? "")?.[1] ?? "";
  return timingSafeEqual(Buffer.from(sha256(given)), Buffer.from(sha256(expected)));
}
