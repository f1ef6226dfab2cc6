import type { z } from "zod";
import type { Permission } from "./permission";
import type { Token } from "./services";

export interface SettingsOptions<Schema extends z.ZodObject = z.ZodObject> {
  /** Starts with the module's id: `billing.settings`. */
  readonly id: string;
  readonly title: string;
  readonly description?: string;
  /** Text, numbers, booleans and enums, each optional or with a default. Label them with `.meta({ title })`. */
  readonly schema: Schema;
  /** These fields are encrypted, and never shown again. */
  readonly secrets?: readonly string[];
  /** Who may change them. By default, whoever may manage settings. */
  readonly permission?: Permission;
  /**
   * What a tenant takes from the host: each field that it leaves empty (the default), everything until it
   * sets any field, or nothing. Use `whole` where a tenant's address must not meet the host's secret.
   */
  readonly inherit?: "fields" | "whole" | "nothing";
}

/** It is also the token of a function that reads the current tenant's values. */
export type Settings<Schema extends z.ZodObject = z.ZodObject> = SettingsOptions<Schema> &
  Token<() => Promise<z.output<Schema>>>;

/** Declares settings, which get a form under Settings. List them in a component's `settings`. */
export function defineSettings<Schema extends z.ZodObject>(
  options: SettingsOptions<Schema>,
): Settings<Schema> {
  return options;
}
