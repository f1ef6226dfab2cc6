import { index, pgTable, text, unique } from "drizzle-orm/pg-core";
import { bytes } from "./columns";
import { tenantReference } from "./tenants";

/** A side's look. Where a tenant's row has a null, it has the host's. */
export const brands = pgTable(
  "Sys_Brands",
  {
    tenantId: tenantReference(),
    name: text(),
    accent: text(),
    logo: bytes(),
    /** The hash of `logo`, with the extension of its type. */
    logoFile: text(),
  },
  (table) => [unique().on(table.tenantId).nullsNotDistinct(), index().on(table.logoFile)],
);
