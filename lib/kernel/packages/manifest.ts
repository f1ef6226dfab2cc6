import semver from "semver";
import { z } from "zod";

/** These would shadow one of the portal's routes or modules. */
const reservedIds = new Set(
  "admin api audit auth email healthz identity integration login m metrics openapi portico readyz swagger tenancy".split(
    " ",
  ),
);

const idShape = z
  .string()
  .max(40, "must have at most 40 characters")
  .regex(
    /^[a-z][a-z0-9]*(-[a-z0-9]+)*$/,
    "must be lower-case letters and digits, with single hyphens between",
  );

export const moduleIdSchema = idShape.refine((id) => !reservedIds.has(id), {
  error: (issue) => `cannot be "${issue.input}", which the portal uses itself. Choose another`,
});

const version = z
  .string()
  .max(100)
  .refine(
    (text) => /^\d[\w.+-]*$/.test(text) && semver.valid(text) !== null,
    "must be a version such as 1.2.0",
  );

const range = z
  .string()
  .max(200)
  .refine((text) => semver.validRange(text) !== null, "must be a version range such as ^1.2.0");

const line = (maxLength: number): z.ZodString =>
  z
    .string()
    .trim()
    .max(maxLength, `must have at most ${maxLength} characters`)
    .regex(/^[^\0]*$/, "must not hold a NUL character");

/** Unknown keys are dropped, so that a portal can name the range of a package made for a later one. */
export const manifestSchema = z.object({
  id: moduleIdSchema.describe("Names the module in routes, permissions and its database schema."),
  name: line(80).min(1, "must not be empty"),
  version,
  description: line(500).optional(),
  publisher: line(80).optional(),
  icon: line(60).optional().describe("A Lucide icon's name."),
  portal: range.describe("The portal versions that it runs on."),
  dependencies: z.record(idShape, range).default({}).describe("Version ranges of the modules that it needs."),
});

export type Manifest = z.output<typeof manifestSchema>;

export function satisfies(candidate: string, wanted: string): boolean {
  return semver.satisfies(candidate, wanted, { includePrerelease: true });
}

/** Why a module cannot run on this portal, if it cannot. */
export function incompatibility(
  { id, version, portal }: Manifest,
  portalVersion: string,
): string | undefined {
  if (satisfies(portalVersion, portal)) return undefined;
  return `"${id}" ${version} needs Portico ${portal}, and this is ${portalVersion}. Use a version of the module that is made for this portal.`;
}
