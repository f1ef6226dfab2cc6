import { anonymousParty } from "../../kernel/fairness/fairness";
import { defineFeature } from "../../kernel/feature";
import type { Context } from "../../sdk/context";
import { type Email, tenantUrl } from "../../sdk/outbound";
import { brandEndpoints } from "./brand-endpoints";
import { BrandStore, defaultBrand } from "./brand-store";
import { brandedEmail, type Letter } from "./branded-email";
import { logoPath } from "./logo";
import { manageBrand } from "./permissions";

export type { Brand } from "./brand-store";

/** Makes an email in the look of the context's side. `write` is given that side's name for the portal. */
export type ComposeEmail = (
  context: Context,
  write: (portalName: string) => Letter,
) => Promise<Omit<Email, "to">>;

/** The name, logo and accent colour of the host and of each tenant. */
export const brandingFeature = defineFeature({
  needs: {},
  create({ admission, db }) {
    const store = new BrandStore(db);
    const composeEmail: ComposeEmail = async ({ tenant, services }, write) => {
      const brand = await store.read(tenant?.id ?? null);
      return brandedEmail(brand, services.get(tenantUrl), write(brand.name));
    };
    return {
      defaultBrand,
      read: (tenantId: string | null) => store.read(tenantId),
      composeEmail,
      permissions: { manageBrand },
      menus: [
        {
          id: "brand",
          title: "Name and look",
          path: "/admin/brand",
          icon: "palette",
          parent: "setup",
          order: 7,
          permission: manageBrand,
        },
      ],
      endpoints: brandEndpoints(store),
      routes: [
        {
          matches: (path) => path.startsWith(logoPath),
          handle: ({ url }, { address }) =>
            admission.onHostDatabase(anonymousParty, address, () =>
              store.serveLogo(new URL(url).pathname.slice(logoPath.length)),
            ),
        },
      ],
    };
  },
});
