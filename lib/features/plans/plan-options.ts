import { z } from "zod";
import type { Entitlement } from "../../foundation/data/tables/plans";
import { type Shares, shareKey, shareNames, shareTitles } from "../../kernel/fairness/shares";
import type { Generation } from "../../kernel/loader/generation";
import { moduleKey } from "../tenancy";

export const entitlementSchema = z.union([z.boolean(), z.number(), z.string().max(200), z.null()]);

export const planOptionSchema = z.object({
  key: z.string(),
  kind: z.enum(["module", "switch", "choice", "limit", "share"]),
  title: z.string(),
  hint: z.string().optional(),
  moduleId: z.string().optional(),
  moduleName: z.string().optional(),
  choices: z.array(z.string()).optional(),
  default: entitlementSchema.describe("For a plan that does not set it. Null is no limit."),
});

/** One thing that a plan or an override can set. */
export type PlanOption = z.output<typeof planOptionSchema>;

const maxNumber = 1e12;

export function listPlanOptions(generation: Generation, shares: Shares): PlanOption[] {
  const ofModules = [...generation.modules.values()].flatMap(
    ({ id, manifest, isSystem, components }): PlanOption[] => {
      const owner = { moduleId: id, moduleName: manifest.name };
      return [
        ...(isSystem
          ? []
          : [{ ...owner, key: moduleKey(id), kind: "module" as const, title: manifest.name, default: true }]),
        ...components.flatMap(({ planFeatures = [] }) =>
          planFeatures.map(
            ({ id: key, title, choices, default: fallback }): PlanOption => ({
              ...owner,
              key,
              kind: choices ? "choice" : "switch",
              title,
              choices: choices && [...choices],
              default: fallback,
            }),
          ),
        ),
        ...components.flatMap(({ planLimits = [] }) =>
          planLimits.map(
            ({ id: key, title, default: fallback = null }): PlanOption => ({
              ...owner,
              key,
              kind: "limit",
              title,
              default: fallback,
            }),
          ),
        ),
      ];
    },
  );
  return [
    ...ofModules,
    ...shareNames.map(
      (name): PlanOption => ({
        key: shareKey(name),
        kind: "share",
        ...shareTitles[name],
        default: shares[name],
      }),
    ),
  ];
}

/** Takes a JSON value, or the text that a form has for it. */
export function parseEntitlement(
  { kind, choices = [] }: PlanOption,
  given: Entitlement,
): { value: Entitlement } | { problem: string } {
  const text = String(given).trim();
  if (kind === "choice")
    return choices.includes(text)
      ? { value: text }
      : { problem: `This must be one of: ${choices.join(", ")}.` };
  if (kind === "switch" || kind === "module")
    return /^(true|false)$/.test(text)
      ? { value: text === "true" }
      : { problem: "This must be true or false." };
  if (kind === "limit" && (given === null || /^(unlimited|no limit)$/i.test(text))) return { value: null };
  const minimum = kind === "limit" ? 0 : 1;
  const value = /^(\d+|\d{1,3}([,\s]\d{3})+)$/.test(text) ? Number(text.replace(/\D/g, "")) : Number.NaN;
  if (value >= minimum && value <= maxNumber) return { value };
  const orNone = kind === "limit" ? ', or "unlimited"' : "";
  return {
    problem: `This must be a whole number from ${minimum} to ${maxNumber.toLocaleString("en")}${orNone}.`,
  };
}
