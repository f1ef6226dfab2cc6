import type { ReactNode } from "react";
import { read } from "@/app/_bridge/request";
import type { TenantView } from "@/lib/features/tenancy";
import type { PortalScope } from "@/lib/host/portal/portal";

/** Servers' names are for those who may manage connection strings. */
export async function DataLocation({
  tenant,
  scope,
}: {
  tenant: TenantView;
  scope: PortalScope;
}): Promise<ReactNode> {
  const { items } = scope.can("manageConnections")
    ? await read("listMigrations", { tenantId: tenant.id, limit: 200 })
    : { items: [] };
  return (
    <>
      {tenant.hasOwnDatabase ? "In a database of its own" : "In the shared database"}
      {[...new Set(items.map(({ database }) => database))].map((database) => (
        <p key={database} className="text-xs text-muted">
          {database}:{" "}
          {items
            .filter((each) => each.database === database)
            .map(({ module }) => module)
            .join(", ")}
        </p>
      ))}
    </>
  );
}
