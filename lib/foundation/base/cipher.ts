import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from "node:crypto";
import { baseErrors } from "./errors";

/** A key for one purpose, so that no two uses of the root secret share one. */
export function deriveKey(secret: string, purpose: string): Buffer {
  return Buffer.from(hkdfSync("sha256", secret, "portico", purpose, 32));
}

/** Finds sealed values inside longer text, such as a JSON column. */
export const sealedPattern = /sealed:1:[\w-]+/g;

const prefix = "sealed:1:";
const ivLength = 12;
const tagLength = 16;

/** Encrypts secrets at rest with AES-256-GCM. It seals with the first secret, and opens with any. */
export class Cipher {
  private readonly keys: Buffer[];

  constructor(secret: string, previousSecret?: string) {
    this.keys = [secret, ...(previousSecret ? [previousSecret] : [])].map((each) =>
      deriveKey(each, "encryption"),
    );
  }

  seal(text: string): string {
    const iv = randomBytes(ivLength);
    const cipher = createCipheriv("aes-256-gcm", this.keys[0] as Buffer, iv);
    const body = Buffer.concat([cipher.update(text, "utf8"), cipher.final()]);
    return prefix + Buffer.concat([iv, cipher.getAuthTag(), body]).toString("base64url");
  }

  open(sealed: string): string {
    const bytes = Buffer.from(sealed.slice(prefix.length), "base64url");
    for (const key of this.keys) {
      try {
        const decipher = createDecipheriv("aes-256-gcm", key, bytes.subarray(0, ivLength), {
          authTagLength: tagLength,
        });
        decipher.setAuthTag(bytes.subarray(ivLength, ivLength + tagLength));
        return Buffer.concat([
          decipher.update(bytes.subarray(ivLength + tagLength)),
          decipher.final(),
        ]).toString();
      } catch {
        // It was sealed with another key.
      }
    }
    throw baseErrors.WrongSecret(
      "A stored secret was encrypted with another PORTICO_SECRET. Set that one as PORTICO_PREVIOUS_SECRET, or enter the secret again.",
    );
  }
}
