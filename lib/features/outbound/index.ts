import { currentWork } from "../../kernel/execution/work";
import { defineFeature } from "../../kernel/feature";
import { guardedFetch, publicUrl, tenantUrl } from "../../sdk/outbound";
import { createOutboundClients } from "./outbound-clients";

export type { Fetch } from "./guarded-fetch";
export type { OutboundClient, OutboundClients } from "./outbound-clients";

/** Guards the requests that go to addresses which tenants can enter. */
export const outboundFeature = defineFeature({
  needs: {},
  create(kernel) {
    const clients = createOutboundClients(kernel.config.outbound.allow);
    return {
      clients,
      register(services) {
        services.addInstance(guardedFetch, clients.tenant.fetch);
        services.addInstance(publicUrl, kernel.publicUrl);
        services.addScoped(tenantUrl, (scope) => {
          const url = new URL(scope.get(publicUrl));
          url.hostname = scope.get(currentWork).principal.tenant?.domains[0] ?? url.hostname;
          return url.href.replace(/\/$/, "");
        });
      },
    };
  },
});
