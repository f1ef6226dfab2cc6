import type { PortalEndpoints } from "@/lib/host/portal/features";
import type { Api } from "@/lib/sdk/api";
import { portalModuleId } from "@/lib/sdk/names";
import { createApiHooks } from "@/lib/ui";

/** The management API, for client components. */
export const portalApi = createApiHooks<Api<PortalEndpoints>>(portalModuleId, "1.0");
