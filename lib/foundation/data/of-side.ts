import { type Column, eq, isNull, type SQL } from "drizzle-orm";

/** The rows of one tenant in the portal's own tables, or with null those of the host. */
export function ofSide(column: Column, tenantId: string | null): SQL {
  return tenantId === null ? isNull(column) : eq(column, tenantId);
}
