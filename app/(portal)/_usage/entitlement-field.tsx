import type { ReactNode } from "react";
import type { PlanOption } from "@/lib/features/plans";
import { SelectField, TextField } from "@/lib/ui";

type Value = PlanOption["default"];

export function describeValue(value: Value): string {
  if (typeof value === "boolean") return value ? "On" : "Off";
  return value === null ? "No limit" : value.toLocaleString("en");
}

export interface EntitlementFieldProps {
  option: PlanOption;
  name: string;
  value: Value | undefined;
  /** Left blank, the field then stands for the option's default. */
  mayBeBlank?: boolean;
}

export function EntitlementField({ option, name, value, mayBeBlank }: EntitlementFieldProps): ReactNode {
  const { kind, title, hint, choices } = option;
  const shared = { name, label: title, defaultValue: value === null ? "unlimited" : String(value ?? "") };
  const fallback = mayBeBlank ? describeValue(option.default) : undefined;
  if (kind === "share")
    return <TextField {...shared} hint={hint} placeholder={fallback} inputMode="numeric" />;
  if (kind === "limit")
    return (
      <TextField
        {...shared}
        placeholder={fallback}
        hint={option.default === null && mayBeBlank ? undefined : 'A number, or "unlimited".'}
      />
    );
  const options = (choices ?? [true, false]).map((each) => ({
    value: String(each),
    label: describeValue(each),
  }));
  return (
    <SelectField
      {...shared}
      options={[...(fallback ? [{ value: "", label: `Default (${fallback})` }] : []), ...options]}
    />
  );
}
