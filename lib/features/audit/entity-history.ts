import { getTableColumns } from "drizzle-orm";
import { getTableConfig, type PgTable } from "drizzle-orm/pg-core";
import type { OutboxMessage } from "../../foundation/data/outbox";
import type { Generation } from "../../kernel/loader/generation";
import type { Logger } from "../../sdk/context";
import type { FieldChange, TrackedTable } from "../../sdk/history";
import { diffRows, parseExactly } from "./diff-rows";
import type { NewAuditEntry } from "./record-audit";

type Row = Record<string, unknown>;

/** What the trigger writes. Excluded and masked values are gone before it leaves the transaction. */
interface RecordedChange {
  readonly key: string | null;
  readonly old: Row | null;
  readonly new: Row | null;
  /** The masked paths whose values changed. */
  readonly masked: string[][];
  readonly actor: Partial<NewAuditEntry> | null;
}

const maskedText = "••••••";

export function qualifiedName(table: PgTable): string {
  const { schema, name } = getTableConfig(table);
  return `${schema}.${name}`;
}

/** `mod_my_shop.items` and `7` give the module `my-shop` and the subject `items/7`. */
export function placeOf(name: string, key: string | null): { moduleId: string; subject: string } {
  const [, schema = "", table] = /^mod_([^.]*)\.(.*)$/.exec(name) ?? [];
  return { moduleId: schema.replaceAll("_", "-"), subject: `${table}/${key ?? ""}`.slice(0, 500) };
}

function trackedTables({
  components,
}: Generation): Map<string, TrackedTable & { properties: Map<string, string> }> {
  const entries = components
    .flatMap(({ component }) => component.history ?? [])
    .map((tracked) => {
      const properties = new Map(
        Object.entries(getTableColumns(tracked.table)).map(([property, { name }]) => [name, property]),
      );
      return [qualifiedName(tracked.table), { ...tracked, properties }] as const;
    });
  return new Map(entries);
}

export function entryOfChange(message: OutboxMessage, generation: Generation, log: Logger): NewAuditEntry {
  const change = parseExactly<RecordedChange>(message.payload);
  const tracked = generation.derive(trackedTables).get(message.name);
  const propertyOf = (column: string): string => tracked?.properties.get(column) ?? column;
  const [before, after] = [change.old, change.new].map(
    (row) =>
      row && Object.fromEntries(Object.entries(row).map(([column, value]) => [propertyOf(column), value])),
  );
  const masked = change.masked.map(([column = "", ...rest]) => ({
    field: [propertyOf(column), ...rest].join("."),
    old: before ? maskedText : null,
    new: after ? maskedText : null,
  }));
  let derived: FieldChange[] = [];
  try {
    derived = diffRows(before && tracked?.derive?.(before), after && tracked?.derive?.(after));
  } catch (error) {
    log.warn("Derived history fields failed, and are left out", { table: message.name, error });
  }
  const label = tracked?.label && (after ?? before)?.[tracked.label];
  return {
    ...change.actor,
    label: typeof label === "string" && label ? label.slice(0, 200) : undefined,
    ...placeOf(message.name, change.key),
    messageId: message.id,
    at: new Date(message.at),
    tenantId: message.tenantId,
    kind: "change",
    action: !before ? "Created" : after ? "Changed" : "Deleted",
    changes: [...diffRows(before, after), ...masked, ...derived].filter(({ field }) => field !== ""),
  };
}
