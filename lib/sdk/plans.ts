import type { Context } from "./context";
import { defineToken, type Token } from "./services";

/** Something that a plan can include: a switch, or a choice. The host, and a tenant on no plan, have all of it. */
export interface PlanFeature<Value extends boolean | string = boolean | string> {
  /** Starts with the module's id: `billing.reminders`. */
  readonly id: string;
  readonly title: string;
  /** From least to most. A switch has none. */
  readonly choices?: readonly string[];
  /** For a plan that does not set it. */
  readonly default: Value;
}

/** What a page, widget, action, endpoint or menu needs: a switch that is on, or a choice from some point up. */
export type RequiredFeature = PlanFeature<boolean> | (PlanFeature<string> & { readonly minimum: string });

export interface PlanChoice<Choice extends string> extends PlanFeature<Choice> {
  atLeast(minimum: Choice): RequiredFeature;
}

/** Makes a feature. List it in a component's `planFeatures`. By default a plan has all of it. */
export function definePlanFeature<const Choice extends string>(feature: {
  id: string;
  title: string;
  choices: readonly [Choice, ...Choice[]];
  default?: NoInfer<Choice>;
}): PlanChoice<Choice>;
export function definePlanFeature(feature: {
  id: string;
  title: string;
  default?: boolean;
}): PlanFeature<boolean>;
export function definePlanFeature(
  given: Omit<PlanFeature, "default"> & { default?: boolean | string },
): PlanFeature | PlanChoice<string> {
  const feature = { ...given, default: given.default ?? given.choices?.at(-1) ?? true };
  if (!given.choices) return feature;
  return { ...feature, atLeast: (minimum) => ({ ...feature, minimum }) } as PlanChoice<string>;
}

/** How many of something a tenant may have. The host, and a tenant on no plan, have no limit. */
export interface PlanLimit {
  /** Starts with the module's id: `billing.invoices`. */
  readonly id: string;
  /** What is counted, in the plural: `Invoices`. */
  readonly title: string;
  /** For a plan that does not set it. No limit by default. */
  readonly default?: number;
  /** How many the context's tenant has now. It must only read. */
  count(context: Context): Promise<number>;
}

/** Makes a limit. List it in a component's `planLimits`. */
export function definePlanLimit(limit: PlanLimit): PlanLimit {
  return limit;
}

/** What the current tenant's plan gives it, with the host's overrides. */
export interface TenantPlan {
  get<Value extends boolean | string>(feature: PlanFeature<Value>): Value;
  has(feature: RequiredFeature): boolean;
  /** Null is no limit. */
  limitOf(limit: PlanLimit): number | null;
  /**
   * Throws `LimitReached` unless there is room for `amount` more. Call it just before adding them: other
   * work of this tenant that asks for the same limit waits until this unit of work has ended.
   */
  reserve(limit: PlanLimit, amount?: number): Promise<void>;
}

export const tenantPlan: Token<TenantPlan> = defineToken("portico.tenant-plan");
