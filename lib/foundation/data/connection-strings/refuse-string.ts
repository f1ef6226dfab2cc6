import { PorticoError } from "../../../sdk/portico-error";

export const exampleString = "postgres://user:password@host:5432/database";

/** The message must never quote a value, since any of them could be a misplaced password. */
export function refuseString(message: string): PorticoError {
  return new PorticoError("invalid", "InvalidConnectionString", message);
}
