import { and, eq, inArray, ne, sql } from "drizzle-orm";
import { z } from "zod";
import type { Cipher } from "../../foundation/base/cipher";
import type { HostDb } from "../../foundation/data/host-database";
import { ofSide } from "../../foundation/data/of-side";
import { secrets } from "../../foundation/data/tables/settings";
import { parseInput } from "../../kernel/execution/parse-input";
import type { ContributionKind } from "../../kernel/loader/contribution-kind";
import { currentContext } from "../../sdk/context";
import { PorticoError } from "../../sdk/portico-error";
import { type SecretStore, secretStore } from "../../sdk/secrets";

const maxSecrets = 200;
const secretSchema = z.object({ name: z.string().min(1).max(100), value: z.string().min(1).max(16_000) });

/** Gives each module a store of secrets for each side. */
export function secretKind(db: HostDb, cipher: Cipher): ContributionKind {
  return {
    configure(_component, { id }, services) {
      services.addScoped(secretStore.keyed(id), (scope) =>
        createStore(db, cipher, id, scope.get(currentContext).tenant?.id ?? null),
      );
    },
    purge: async (moduleId) => void (await db.delete(secrets).where(eq(secrets.moduleId, moduleId))),
  };
}

function createStore(db: HostDb, cipher: Cipher, moduleId: string, tenantId: string | null): SecretStore {
  const isOwn = and(ofSide(secrets.tenantId, tenantId), eq(secrets.moduleId, moduleId));
  return {
    list: () =>
      db
        .select({ name: secrets.name, updatedAt: secrets.updatedAt })
        .from(secrets)
        .where(isOwn)
        .orderBy(secrets.name),
    async read(names) {
      const rows = await db
        .select()
        .from(secrets)
        .where(and(isOwn, inArray(secrets.name, [...names])));
      return new Map(rows.map(({ name, value }) => [name, cipher.open(value.sealed)]));
    },
    async set(name, value) {
      await parseInput(secretSchema, { name, value }, 2);
      if ((await db.$count(secrets, and(isOwn, ne(secrets.name, name)))) >= maxSecrets)
        throw PorticoError.field("name", `There can be ${maxSecrets} secrets. Delete one first.`);
      const set = { value: { sealed: cipher.seal(value) }, updatedAt: sql`now()` };
      await db
        .insert(secrets)
        .values({ tenantId, moduleId, name, ...set })
        .onConflictDoUpdate({ target: [secrets.tenantId, secrets.moduleId, secrets.name], set });
    },
    remove: async (name) => void (await db.delete(secrets).where(and(isOwn, eq(secrets.name, name)))),
  };
}
