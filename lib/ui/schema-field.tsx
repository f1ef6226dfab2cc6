"use client";

import type { ChangeEvent, ReactNode } from "react";
import type { FieldDescription } from "../sdk/describe-fields";
import { SelectField, TextArea, TextField } from "./fields";

export interface SchemaFieldProps {
  field: FieldDescription;
  /** By default, the field's own. */
  name?: string;
  defaultValue?: unknown;
  error?: string;
  /** For client components. Blank means the default. */
  onChange?(text: string): void;
}

/** The control for a field from `describeFields`. Left blank, it stands for the field's default. */
export function SchemaField({
  field,
  name = field.name,
  defaultValue,
  error,
  onChange,
}: SchemaFieldProps): ReactNode {
  const { label, hint, type, choices } = field;
  const shared = {
    name,
    label,
    hint,
    error,
    defaultValue: String(defaultValue ?? ""),
    onChange: (event: ChangeEvent<{ value: string }>) => onChange?.(event.target.value),
  };
  const fallback = field.default === undefined ? undefined : String(field.default);
  if (type === "long-text") return <TextArea {...shared} placeholder={fallback} spellCheck={false} />;
  if (type === "text" || type === "number") return <TextField {...shared} placeholder={fallback} />;
  const options = choices?.map((value) => ({ value, label: value })) ?? [
    { value: "true", label: "Yes" },
    { value: "false", label: "No" },
  ];
  const blank =
    fallback === undefined
      ? "Choose…"
      : `Default (${options.find(({ value }) => value === fallback)?.label})`;
  return <SelectField {...shared} options={[{ value: "", label: blank }, ...options]} />;
}
