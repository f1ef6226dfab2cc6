import { sql } from "drizzle-orm";
import { customType, text, timestamp } from "drizzle-orm/pg-core";

export const instant = () => timestamp({ withTimezone: true });

export const createdAt = () => instant().notNull().defaultNow();

export const textList = () => text().array().notNull().default(sql`'{}'`);

export const bytes = customType<{ data: Buffer }>({ dataType: () => "bytea" });
