import { randomBytes } from "node:crypto";
import { hash, verify } from "@node-rs/argon2";
import { z } from "zod";

export const passwordSchema = z.string().min(8).max(256);

// The same password reaches us in different Unicode forms from different keyboards.
const normalise = (password: string): string => password.normalize("NFKC");

/** Argon2id. */
export function hashPassword(password: string): Promise<string> {
  return hash(normalise(password));
}

/** Takes the same time when there is no hash, so that timing does not reveal whether the account exists. */
export async function verifyPassword(
  passwordHash: string | null | undefined,
  password: string,
): Promise<boolean> {
  if (passwordHash) return verify(passwordHash, normalise(password));
  await hashPassword(password);
  return false;
}

export function generatePassword(): string {
  return randomBytes(12).toString("base64url");
}
