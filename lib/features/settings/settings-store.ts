import { and, eq, isNull, or, sql } from "drizzle-orm";
import type { z } from "zod";
import type { Cipher } from "../../foundation/base/cipher";
import type { HostDb } from "../../foundation/data/host-database";
import { ofSide } from "../../foundation/data/of-side";
import { settings } from "../../foundation/data/tables/settings";
import { coerceFields } from "../../kernel/execution/coerce-fields";
import { parseInput } from "../../kernel/execution/parse-input";
import { commonErrors } from "../../sdk/common-errors";
import { PorticoError } from "../../sdk/portico-error";
import type { SettingsOptions } from "../../sdk/settings";

type Values = Record<string, unknown>;

/** As stored, so with secrets sealed. */
export interface Layers {
  readonly own: Values;
  /** What a tenant would take from the host. */
  readonly fromHost: Values;
  readonly version: number;
}

/** Sealed values are marked as such, so that a field which stops being a secret still opens. */
type Sealed = { sealed: string };

function isSealed(value: unknown): value is Sealed {
  return typeof value === "object" && value !== null && "sealed" in value;
}

export class SettingsStore {
  constructor(
    private readonly db: HostDb,
    private readonly cipher: Cipher,
  ) {}

  async layers({ id, inherit }: SettingsOptions, tenantId: string | null, db = this.db): Promise<Layers> {
    const rows = await db
      .select()
      .from(settings)
      .where(and(eq(settings.key, id), or(isNull(settings.tenantId), ofSide(settings.tenantId, tenantId))));
    const own = rows.find((row) => row.tenantId === tenantId);
    const host =
      tenantId !== null && inherit !== "nothing" ? rows.find((row) => row.tenantId === null) : undefined;
    return { own: own?.value ?? {}, fromHost: host?.value ?? {}, version: own?.version ?? 0 };
  }

  /** A stored value that a newer version of the module no longer accepts gives way to the default. */
  async read<Schema extends z.ZodObject>(
    definition: SettingsOptions<Schema>,
    tenantId: string | null,
  ): Promise<{ values: z.output<Schema>; isOwn: boolean }> {
    const layers = await this.layers(definition, tenantId);
    const { shape } = definition.schema;
    const fitting = Object.entries(this.effective(definition, layers)).filter(
      ([name, value]) => shape[name]?.safeParse(value).success,
    );
    return {
      values: definition.schema.parse(Object.fromEntries(fitting)),
      isOwn: Object.keys(layers.own).length > 0,
    };
  }

  async isSetAnywhere({ id }: SettingsOptions, field: string): Promise<boolean> {
    return (await this.db.$count(settings, and(eq(settings.key, id), sql`${settings.value} ? ${field}`))) > 0;
  }

  /**
   * An absent field keeps its value; null or blank removes it. A blank secret is the exception and stays unchanged,
   * since forms are never sent the saved secret.
   */
  save(
    definition: SettingsOptions,
    tenantId: string | null,
    patch: Values,
    version: number | undefined,
  ): Promise<void> {
    return this.db.transaction(async (transaction) => {
      await transaction.execute(
        sql`select pg_advisory_xact_lock(hashtext('portico settings'), hashtext(${`${definition.id} ${tenantId}`}))`,
      );
      const layers = await this.layers(definition, tenantId, transaction);
      if (version !== undefined && version !== layers.version) {
        throw commonErrors.ConcurrencyConflict(
          "Someone else changed these settings after you opened them. Reload, and make your change again.",
        );
      }
      const own = this.patched(definition, layers.own, patch);
      await parseInput(definition.schema, this.effective(definition, { ...layers, own }), 10).catch(
        (error: unknown) => {
          if (!PorticoError.is(error) || !commonErrors.ValidationFailed.is(error)) throw error;
          const fields = Object.fromEntries(
            Object.entries(error.fields ?? {}).map(([name, message]) => [`values.${name}`, message]),
          );
          throw commonErrors.ValidationFailed(error.message, { fields });
        },
      );
      const values = { value: own, version: layers.version + 1 };
      await transaction
        .insert(settings)
        .values({ key: definition.id, tenantId, ...values })
        .onConflictDoUpdate({ target: [settings.key, settings.tenantId], set: values });
    });
  }

  private patched({ schema, secrets = [] }: SettingsOptions, stored: Values, patch: Values): Values {
    const own = new Map(Object.entries(stored).filter(([name]) => Object.hasOwn(schema.shape, name)));
    const typed = coerceFields(schema, Object.entries(patch), "url");
    for (const [name, given] of Object.entries(patch)) {
      if (!Object.hasOwn(schema.shape, name))
        throw PorticoError.field(`values.${name}`, `There is no setting "${name}".`);
      const isSecret = secrets.includes(name);
      if (given === "" && isSecret) continue;
      if (given === null || String(given).trim() === "") own.delete(name);
      else own.set(name, isSecret ? { sealed: this.cipher.seal(JSON.stringify(typed[name])) } : typed[name]);
    }
    return Object.fromEntries(own);
  }

  private effective({ inherit }: SettingsOptions, { own, fromHost }: Layers): Values {
    const standsAlone = inherit === "whole" && Object.keys(own).length > 0;
    const entries = Object.entries({ ...(standsAlone ? {} : fromHost), ...own });
    return Object.fromEntries(
      entries.map(([name, value]) => [
        name,
        isSealed(value) ? JSON.parse(this.cipher.open(value.sealed)) : value,
      ]),
    );
  }
}

export function hidesValue({ secrets = [] }: SettingsOptions, name: string, value: unknown): boolean {
  return secrets.includes(name) || isSealed(value);
}
