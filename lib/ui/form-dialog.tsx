"use client";

import { useRouter } from "next/navigation";
import { type ReactNode, use, useEffect, useState } from "react";
import { Button, type ButtonVariant } from "./button";
import { Dialog } from "./dialog";
import { TextField } from "./fields";
import { Form, type FormProps, FormState, SubmitButton } from "./form";
import { useRunAction } from "./use-run-action";

export interface FormDialogOptions<Output = unknown>
  extends Pick<FormProps<Output>, "action" | "values" | "success" | "redirectTo"> {
  title: string;
  description?: string;
  /** The label of the button that submits. */
  submit: string;
  isDangerous?: boolean;
  isWide?: boolean;
  /** A name that has to be typed first. It is sent as `confirmation`. */
  confirmation?: string;
  fields?: ReactNode;
  /** For client components: what to show in place of closing, such as a secret that is shown once. */
  renderResult?(data: Output): ReactNode;
}

export function FormDialog<Output>({
  onClose,
  ...options
}: FormDialogOptions<Output> & { onClose(): void }): ReactNode {
  const {
    title,
    description,
    submit,
    isDangerous,
    isWide,
    confirmation,
    fields,
    renderResult,
    action,
    success,
    redirectTo,
  } = options;
  // A refresh behind the dialog must not swap the version that its fields were read at.
  const [values] = useState(options.values);
  const [typed, setTyped] = useState("");
  const [result, setResult] = useState<ReactNode>();
  function succeed(data: Output): void {
    const shown = renderResult?.(data);
    if (shown) setResult(shown);
    else onClose();
  }
  return (
    <Dialog title={title} description={result ? undefined : description} isWide={isWide} onClose={onClose}>
      {result ? (
        <div className="space-y-4">
          {result}
          <div className="flex justify-end">
            <Button variant="primary" onClick={onClose}>
              Done
            </Button>
          </div>
        </div>
      ) : (
        <Form {...{ action, values, success, redirectTo }} onSuccess={succeed}>
          <RefreshAfterConflict />
          {fields}
          {confirmation && (
            <TextField
              name="confirmation"
              label={`Type "${confirmation}" to confirm`}
              value={typed}
              onChange={(event) => setTyped(event.target.value)}
            />
          )}
          <div className="flex justify-end gap-2">
            <Button onClick={onClose}>Cancel</Button>
            <SubmitButton
              variant={isDangerous ? "danger" : "primary"}
              disabled={
                confirmation !== undefined && typed.trim().normalize() !== confirmation.trim().normalize()
              }
            >
              {submit}
            </SubmitButton>
          </div>
        </Form>
      )}
    </Dialog>
  );
}

/** So that the dialog shows the record as it now is when it is opened again. */
function RefreshAfterConflict(): null {
  const router = useRouter();
  const isStale = use(FormState).failure?.code === "ConcurrencyConflict";
  useEffect(() => (isStale ? () => router.refresh() : undefined), [isStale, router]);
  return null;
}

/** A button that opens a form, or a confirmation, in a dialog. */
export function DialogButton<Output>({
  label,
  variant,
  ...options
}: FormDialogOptions<Output> & { label: ReactNode; variant?: ButtonVariant }): ReactNode {
  const [isOpen, setIsOpen] = useState(false);
  return (
    <>
      <Button variant={variant} onClick={() => setIsOpen(true)}>
        {label}
      </Button>
      {isOpen && <FormDialog {...options} onClose={() => setIsOpen(false)} />}
    </>
  );
}

export interface ActionButtonProps extends Pick<FormProps, "action" | "values" | "success" | "redirectTo"> {
  variant?: ButtonVariant;
  children: ReactNode;
}

/** A button that runs an action at once. */
export function ActionButton({ variant, children, ...options }: ActionButtonProps): ReactNode {
  const { run, isPending } = useRunAction();
  return (
    <Button
      variant={variant}
      aria-disabled={isPending}
      className="aria-disabled:opacity-60"
      onClick={() => run(options)}
    >
      {children}
    </Button>
  );
}
