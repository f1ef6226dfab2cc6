// These names are written into modules' migrations and schemas, so they can never change.

export const tenantColumnName = "tenant_id";
export const tenantPolicyName = "tenant_isolation";
export const historyTable = "__migrations";
export const tenantSetting = "portico.tenant";

/** Null outside a unit of work, which matches no row. */
export const currentTenantSql = `nullif(current_setting('${tenantSetting}', true), '')::uuid`;

/** The host side owns rows like any tenant, under this id. */
export const hostTenantId = "00000000-0000-0000-0000-000000000000";

/** The prefix keeps a module clear of other applications' schemas in the same database. */
export function moduleSchemaName(moduleId: string): string {
  return `mod_${moduleId.replaceAll("-", "_")}`;
}
