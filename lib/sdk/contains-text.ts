import { type Column, ilike, type SQL } from "drizzle-orm";

/** A search condition that ignores case and takes `%` and `_` literally. None for blank text. */
export function containsText(column: Column, text: string | undefined): SQL | undefined {
  const needle = text?.trim().replace(/[\\%_]/g, "\\$&");
  return needle ? ilike(column, `%${needle}%`) : undefined;
}
