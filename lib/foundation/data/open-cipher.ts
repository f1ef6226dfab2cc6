import { eq } from "drizzle-orm";
import { Cipher } from "../base/cipher";
import { baseErrors } from "../base/errors";
import type { HostDb } from "./host-database";
import { countSealed } from "./rotate-secrets";
import { settings } from "./tables/settings";

const key = "portico.secret-check";

/** Rejects a wrong secret at start-up: this process would otherwise encrypt values that no other node can read. */
export async function openCipher(
  db: HostDb,
  secret: string,
  previousSecret: string | undefined,
  user: "node" | "command",
): Promise<Cipher> {
  const cipher = new Cipher(secret, previousSecret);
  await db
    .insert(settings)
    .values({ key, value: { check: cipher.seal(key) } })
    .onConflictDoNothing();
  const [row] = await db.select().from(settings).where(eq(settings.key, key));
  try {
    cipher.open(String(row?.value.check));
    return cipher;
  } catch {
    // With nothing stored but the check itself, nothing is lost by taking the new secret.
    if (user === "node" && (await countSealed(db)) <= 1) {
      await db
        .update(settings)
        .set({ value: { check: cipher.seal(key) } })
        .where(eq(settings.key, key));
      return cipher;
    }
    throw baseErrors.WrongSecret(
      "PORTICO_SECRET is not the one that this database's secrets were encrypted with. Set it to the portal's (by default the file \"secret\" in the data folder), or to change it, give the old one as PORTICO_PREVIOUS_SECRET.",
    );
  }
}
