import { eq, isNull, or } from "drizzle-orm";
import type { HostDb } from "../../foundation/data/host-database";
import { ofSide } from "../../foundation/data/of-side";
import { brands } from "../../foundation/data/tables/brands";
import { readableAccent } from "./accent";
import { logoPath, logoResponse } from "./logo";

/** A look as it is shown. */
export interface Brand {
  readonly name: string;
  /** Below the portal's address. */
  readonly logoUrl: string | null;
  readonly accent: { readonly light: string; readonly dark: string } | null;
}

export interface StoredBrand {
  readonly name: string | null;
  readonly accent: string | null;
  readonly logoFile: string | null;
}

export const defaultBrand: Brand = { name: "Portico", logoUrl: null, accent: null };

export class BrandStore {
  constructor(private readonly db: HostDb) {}

  async layers(tenantId: string | null): Promise<{ own?: StoredBrand; inherited?: StoredBrand }> {
    const rows = await this.db
      .select({
        tenantId: brands.tenantId,
        name: brands.name,
        accent: brands.accent,
        logoFile: brands.logoFile,
      })
      .from(brands)
      .where(or(isNull(brands.tenantId), ofSide(brands.tenantId, tenantId)));
    return {
      own: rows.find((row) => row.tenantId === tenantId),
      inherited: rows.find((row) => row.tenantId !== tenantId),
    };
  }

  async read(tenantId: string | null): Promise<Brand> {
    const { own, inherited } = await this.layers(tenantId);
    const [accent, logoFile] = [own?.accent ?? inherited?.accent, own?.logoFile ?? inherited?.logoFile];
    return {
      name: own?.name ?? inherited?.name ?? defaultBrand.name,
      logoUrl: logoFile ? logoPath + logoFile : null,
      accent: accent
        ? { light: readableAccent(accent, "light"), dark: readableAccent(accent, "dark") }
        : null,
    };
  }

  async save(tenantId: string | null, set: Partial<StoredBrand & { logo: Buffer | null }>): Promise<void> {
    await this.db
      .insert(brands)
      .values({ tenantId, ...set })
      .onConflictDoUpdate({ target: brands.tenantId, set: { tenantId, ...set } });
  }

  /** For anyone, since sign-in pages and emails show it. */
  async serveLogo(file: string): Promise<Response> {
    const [row] = await this.db
      .select({ logo: brands.logo })
      .from(brands)
      .where(eq(brands.logoFile, file))
      .limit(1);
    return row?.logo
      ? logoResponse(file, row.logo)
      : new Response("There is no such logo.\n", { status: 404 });
  }
}
