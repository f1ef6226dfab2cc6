import { readFileSync } from "node:fs";
import type { ConnectionOptions, SecureVersion } from "node:tls";
import { errorCode } from "../base/describe-error";
import type { ConnectionTarget } from "./connection-strings/connection-target";
import { connectionStringErrors } from "./connection-strings/errors";

/** libpq's meaning of each `sslmode`, in Node's terms. */
export function tlsOptions({
  sslMode,
  options,
  servers,
}: ConnectionTarget): false | "optional" | ConnectionOptions {
  if (sslMode === "disable" || servers[0]?.host.startsWith("/")) return false;
  // Any of these options implies that TLS is required, so never fall back to plain text.
  const expectsTls =
    options.sslcert ??
    options.sslrootcert ??
    options.ssl_min_protocol_version ??
    options.sslnegotiation === "direct";
  if ((sslMode === "allow" || sslMode === "prefer") && !expectsTls) return "optional";
  const ca = options.sslrootcert === "system" ? undefined : readTlsFile("sslrootcert", options.sslrootcert);
  return {
    ca,
    cert: readTlsFile("sslcert", options.sslcert),
    key: readTlsFile("sslkey", options.sslkey),
    crl: readTlsFile("sslcrl", options.sslcrl),
    passphrase: options.sslpassword,
    minVersion: options.ssl_min_protocol_version as SecureVersion | undefined,
    maxVersion: options.ssl_max_protocol_version as SecureVersion | undefined,
    rejectUnauthorized: sslMode.startsWith("verify") || ca !== undefined,
    ...(sslMode !== "verify-full" && { checkServerIdentity: () => undefined }),
  };
}

function readTlsFile(key: string, path: string | undefined): Buffer | undefined {
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch (error) {
    throw connectionStringErrors.InvalidConnectionString(
      `The file that ${key} names cannot be read on the portal's machine (${errorCode(error)}).`,
    );
  }
}
