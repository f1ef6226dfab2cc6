import {
  createPrivateKey,
  createPublicKey,
  generateKeyPairSync,
  type KeyObject,
  sign,
  verify,
} from "node:crypto";
import { z } from "zod";
import { parseJsonFile } from "../../sdk/parse-json-file";
import { packageErrors } from "./errors";

const prefix = "ed25519:";

export const publicKeySchema = z
  .string()
  .trim()
  .regex(
    /^ed25519:[\w-]{43}$/,
    'This is not a public key. It starts with "ed25519:", as "portico publisher keygen" prints it.',
  );

const signatureSchema = z.object({ key: publicKeySchema, signature: z.base64() });

// The prefix is for domain separation: the signature is not valid for any other purpose.
const statementOf = (digest: string): Buffer => Buffer.from(`portico module 1\n${digest}`);

function publicKeyOf(privateKey: KeyObject): string {
  return prefix + createPublicKey(privateKey).export({ format: "jwk" }).x;
}

export function generateSigningKey(): { privateKey: string; publicKey: string } {
  const { privateKey } = generateKeyPairSync("ed25519");
  return {
    privateKey: privateKey.export({ format: "pem", type: "pkcs8" }).toString(),
    publicKey: publicKeyOf(privateKey),
  };
}

/** The content of a package's signature file. */
export function signDigest(digest: string, privateKeyPem: string): string {
  try {
    const key = createPrivateKey(privateKeyPem);
    if (key.asymmetricKeyType !== "ed25519") throw new Error("Another kind of key");
    return JSON.stringify({
      key: publicKeyOf(key),
      signature: sign(null, statementOf(digest), key).toString("base64"),
    });
  } catch {
    throw packageErrors.InvalidKey();
  }
}

/** Returns the signer's public key. */
export function verifySignature(fileName: string, bytes: Buffer, digest: string): string {
  const { key, signature } = parseJsonFile(fileName, bytes, signatureSchema);
  const publicKey = createPublicKey({
    format: "jwk",
    key: { kty: "OKP", crv: "Ed25519", x: key.slice(prefix.length) },
  });
  if (verify(null, statementOf(digest), publicKey, Buffer.from(signature, "base64"))) return key;
  throw packageErrors.BadSignature();
}
