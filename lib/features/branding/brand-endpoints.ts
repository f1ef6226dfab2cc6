import { z } from "zod";
import { defineEndpoint } from "../../sdk/api";
import { type BrandStore, defaultBrand } from "./brand-store";
import { logoFileOf, logoPath, maxLogoBytes } from "./logo";
import { manageBrand } from "./permissions";

const name = z
  .string()
  .normalize()
  .overwrite((text) => text.replace(/\s+/g, " ").trim())
  .max(60)
  .regex(/[\p{L}\p{N}]/u, "Use a name with a letter or a digit in it.");

const accent = z
  .string()
  .trim()
  .toLowerCase()
  .regex(/^#?([\da-f]{3}){1,2}$/, "Write a colour like #0b7a53.")
  .overwrite((text) => `#${text.replace("#", "").replace(/^(.)(.)(.)$/, "$1$1$2$2$3$3")}`);

const look = z.object({
  name: z.string().nullable(),
  accent: z.string().nullable(),
  logoUrl: z.string().nullable(),
});
const change = { permission: manageBrand, output: z.void(), status: 204 } as const;

export function brandEndpoints(store: BrandStore) {
  return {
    getBrand: defineEndpoint({
      method: "GET",
      path: "/brand",
      summary: "Read this side's look, and what it has where it sets nothing",
      permission: manageBrand,
      input: z.object({}),
      output: z.object({ own: look, inherited: look }),
      async run(_, { tenant }) {
        const layers = await store.layers(tenant?.id ?? null);
        const viewOf = (row: typeof layers.own) => ({
          name: row?.name ?? null,
          accent: row?.accent ?? null,
          logoUrl: row?.logoFile ? logoPath + row.logoFile : null,
        });
        return {
          own: viewOf(layers.own),
          inherited: { ...viewOf(layers.inherited), name: layers.inherited?.name ?? defaultBrand.name },
        };
      },
    }),
    saveBrand: defineEndpoint({
      ...change,
      method: "PATCH",
      path: "/brand",
      summary: "Set this side's name and accent colour. Null goes back to the host's, or the default",
      input: z.object({ name: name.nullish(), accent: accent.nullish() }),
      run: (values, { tenant }) => store.save(tenant?.id ?? null, values),
    }),
    saveLogo: defineEndpoint({
      ...change,
      method: "PUT",
      path: "/brand/logo",
      summary: "Set this side's logo",
      input: z.object({
        file: z.file("Choose a file.").max(maxLogoBytes, "A logo may have 256 kB. Save it smaller."),
      }),
      async run({ file }, { tenant }) {
        const logo = Buffer.from(await file.arrayBuffer());
        await store.save(tenant?.id ?? null, { logo, logoFile: logoFileOf(logo) });
      },
    }),
    removeLogo: defineEndpoint({
      ...change,
      method: "DELETE",
      path: "/brand/logo",
      summary: "Remove this side's logo",
      input: z.object({}),
      run: (_, { tenant }) => store.save(tenant?.id ?? null, { logo: null, logoFile: null }),
    }),
  };
}
