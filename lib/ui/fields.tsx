"use client";

import { type ComponentProps, type ReactNode, use, useId } from "react";
import { twMerge } from "tailwind-merge";
import { controlClasses } from "./control-classes";
import { FormState } from "./form";

interface FieldProps {
  name: string;
  label: string;
  hint?: ReactNode;
  /** By default, what the form's action said of this field. */
  error?: string;
}

interface ControlProps {
  id: string;
  name: string;
  "aria-invalid": true | undefined;
  "aria-describedby": string | undefined;
}

function Field({
  name,
  label,
  hint,
  error,
  children,
}: FieldProps & { children(control: ControlProps, typed: string | undefined): ReactNode }): ReactNode {
  const id = useId();
  const { failure } = use(FormState);
  const problem = error ?? failure?.fields[name];
  const note = problem ?? hint;
  return (
    <div className="space-y-1">
      <label htmlFor={id} className="block font-medium">
        {label}
      </label>
      {children(
        {
          id,
          name,
          "aria-invalid": problem ? true : undefined,
          "aria-describedby": note ? `${id}-note` : undefined,
        },
        failure?.values[name],
      )}
      {note && (
        <p
          id={`${id}-note`}
          className={twMerge("text-xs wrap-anywhere", problem ? "text-danger" : "text-muted")}
        >
          {note}
        </p>
      )}
    </div>
  );
}

const fileClasses = "h-auto p-1 file:mr-3 file:rounded file:bg-subtle file:px-2.5 file:py-1 file:font-medium";

export function TextField({
  name,
  label,
  hint,
  error,
  className,
  ...props
}: FieldProps & ComponentProps<"input">): ReactNode {
  return (
    <Field {...{ name, label, hint, error }}>
      {(control, typed) => (
        <input
          autoComplete="off"
          {...props}
          {...control}
          {...keep(typed, props)}
          className={twMerge(controlClasses, props.type === "file" && fileClasses, className)}
        />
      )}
    </Field>
  );
}

export function TextArea({
  name,
  label,
  hint,
  error,
  className,
  ...props
}: FieldProps & ComponentProps<"textarea">): ReactNode {
  return (
    <Field {...{ name, label, hint, error }}>
      {(control, typed) => (
        <textarea
          rows={4}
          {...props}
          {...control}
          {...keep(typed, props)}
          className={twMerge(controlClasses, "block h-auto py-1.5", className)}
        />
      )}
    </Field>
  );
}

export interface SelectFieldProps extends FieldProps, Omit<ComponentProps<"select">, "name"> {
  options: readonly { value: string; label: string; disabled?: boolean }[];
}

export function SelectField({
  name,
  label,
  hint,
  error,
  options,
  className,
  ...props
}: SelectFieldProps): ReactNode {
  return (
    <Field {...{ name, label, hint, error }}>
      {(control, typed) => (
        <select
          {...props}
          {...control}
          {...keep(typed, props)}
          className={twMerge(controlClasses, className)}
        >
          {options.map(({ label: text, ...option }) => (
            <option key={option.value} {...option}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

/** Several with one name and different values make a list. With `type="radio"`, a choice. */
export function Checkbox({
  label,
  hint,
  ...props
}: { label: string; hint?: ReactNode } & ComponentProps<"input">): ReactNode {
  const id = useId();
  return (
    <div className="flex items-start gap-2">
      <input
        id={id}
        type="checkbox"
        aria-describedby={hint ? `${id}-note` : undefined}
        {...props}
        className="mt-0.5 size-4 shrink-0 accent-accent"
      />
      <div className="min-w-0">
        <label htmlFor={id}>{label}</label>
        {hint && (
          <p id={`${id}-note`} className="text-xs text-muted">
            {hint}
          </p>
        )}
      </div>
    </div>
  );
}

/** After a post without JavaScript the page is new, and only the action knows what was typed. */
function keep(typed: string | undefined, props: object): { defaultValue?: string } {
  return typed === undefined || "value" in props ? {} : { defaultValue: typed };
}
