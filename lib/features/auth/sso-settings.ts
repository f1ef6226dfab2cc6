import { z } from "zod";
import { defineSettings } from "../../sdk/settings";
import { manageSso } from "./permissions";

const text = (title: string, description?: string) =>
  z.string().trim().max(2000).optional().meta({ title, description });

/** Lines of `claim value = Role`. The last equals sign divides them, since a directory's group names hold several. */
export function parseRoleMap(map = ""): [value: string, role: string][] | undefined {
  const lines = map.split("\n").filter((line) => line.trim());
  const pairs = lines.flatMap((line) => {
    const [, value, role] = /^(.*\S)\s*=\s*([^=]*[^=\s])$/.exec(line.trim()) ?? [];
    return value && role ? [[value, role] as [string, string]] : [];
  });
  return pairs.length === lines.length ? pairs : undefined;
}

const schema = z
  .object({
    authority: z
      .url({ protocol: /^https?$/, error: "This is not a web address." })
      .optional()
      .meta({
        title: "Authority",
        description: "The provider's issuer address. Empty switches single sign-on off.",
      }),
    clientId: text("Client id"),
    clientSecret: text("Client secret"),
    scopes: z.string().trim().max(500).default("openid profile email").meta({ title: "Scopes" }),
    createUsers: z.boolean().default(true).meta({ title: "Create a user at their first sign-in" }),
    roleClaim: z
      .string()
      .trim()
      .max(200)
      .default("groups")
      .meta({ title: "Role claim", description: "A claim's name, or a path such as realm_access.roles." }),
    roleMap: z
      .string()
      .max(10_000)
      .refine((map) => parseRoleMap(map) !== undefined, "Write each line as: claim value = Role name")
      .optional()
      .meta({
        title: "Role mapping",
        description: "One a line, as: claim value = Role name. These roles follow the claim at each sign-in.",
        multiline: true,
      }),
  })
  .superRefine((values, context) => {
    for (const name of ["clientId", "clientSecret"] as const) {
      if (values.authority && !values[name])
        context.addIssue({ code: "custom", path: [name], message: "This is required." });
    }
  });

export const ssoSettings = defineSettings({
  id: "identity.sso",
  title: "Single sign-on",
  schema,
  secrets: ["clientSecret"],
  permission: manageSso,
  inherit: "nothing",
});

export type SsoSettings = z.output<typeof schema>;
