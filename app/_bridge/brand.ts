import "server-only";
import { unstable_rethrow } from "next/navigation";
import { cache } from "react";
import type { Brand } from "@/lib/features/branding";
import { currentScope, features } from "./request";

/** The look of the user's side, or before signing in of the side that the address names. */
export const currentBrand: () => Promise<Brand> = cache(async () => {
  try {
    const { principal, headers } = await currentScope();
    const site = principal.user ? undefined : await features().auth.siteOf(headers.get("x-forwarded-host"));
    return await features().branding.read(principal.tenant?.id ?? site?.tenantId ?? null);
  } catch (error) {
    unstable_rethrow(error);
    // The root layout has to render even so, to show the page's own error.
    return features().branding.defaultBrand;
  }
});
