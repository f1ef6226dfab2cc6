"use client";

import { useRouter } from "next/navigation";
import {
  type ComponentProps,
  createContext,
  type ReactNode,
  use,
  useActionState,
  useEffect,
  useRef,
  useState,
  useTransition,
} from "react";
import { twMerge } from "tailwind-merge";
import type { Action, ActionFailure, ActionResult } from "../sdk/action";
import { Alert } from "./alert";
import { Button, LinkButton } from "./button";
import { callAction } from "./call-action";
import { toast } from "./toast";

export type FormAction<Output = unknown> = Action<never, Output>;

export type HiddenValues = Readonly<Record<string, string | number | boolean | undefined>>;

export const FormState = createContext<{ failure?: ActionFailure; isPending: boolean }>({ isPending: false });

export interface FormProps<Output = unknown> {
  action: FormAction<Output>;
  /** Sent along with the fields, such as the record's id. */
  values?: HiddenValues;
  /** Shown once the action has succeeded. */
  success?: string;
  redirectTo?: string;
  /** Empties the fields after a success. */
  resets?: boolean;
  /** For client components. */
  onSuccess?(data: Output): void;
  className?: string;
  children?: ReactNode;
}

/** Submits to an action, shows each error at its field and keeps what was typed. It works without JavaScript. */
export function Form<Output>({
  action,
  values = {},
  success,
  redirectTo,
  resets,
  onSuccess,
  className,
  children,
}: FormProps<Output>): ReactNode {
  const router = useRouter();
  const form = useRef<HTMLFormElement>(null);
  const [posted, post] = useActionState<ActionResult<Output> | undefined, FormData>(action, undefined);
  const [answered, setAnswered] = useState<ActionResult<Output>>();
  const [isPending, startTransition] = useTransition();
  const result = answered ?? posted;
  const failure = result?.ok === false ? result : undefined;
  const [isAtFields, setIsAtFields] = useState(false);
  useEffect(() => {
    const invalid = failure && form.current?.querySelector<HTMLElement>("[aria-invalid=true]");
    invalid?.focus();
    // The message is at the top, which in a long form is out of sight of its button.
    if (failure && !invalid && (form.current?.getBoundingClientRect().top ?? 0) < 0)
      form.current?.scrollIntoView();
    setIsAtFields(Boolean(invalid));
  }, [failure]);

  async function submit(fields: FormData): Promise<void> {
    const answer = await callAction(() => action(fields));
    setAnswered(answer);
    if (!answer.ok) return;
    if (success) toast(success);
    if (resets) form.current?.reset();
    onSuccess?.(answer.data);
    if (redirectTo) router.push(redirectTo);
  }

  return (
    <form
      ref={form}
      action={post}
      noValidate
      className={twMerge("scroll-mt-20 space-y-4", className)}
      onSubmit={(event) => {
        // React's own handling would empty the fields, whatever the answer.
        event.preventDefault();
        event.stopPropagation();
        const fields = new FormData(event.currentTarget, (event.nativeEvent as SubmitEvent).submitter);
        if (!isPending) startTransition(() => submit(fields));
      }}
    >
      {Object.entries(values).map(
        ([name, value]) =>
          value !== undefined && <input key={name} type="hidden" name={name} value={String(value)} />,
      )}
      {failure && !isAtFields && (
        <Alert
          tone="danger"
          action={
            failure.code === "Unauthenticated" && (
              <LinkButton href="/login" target="_blank">
                Sign in
              </LinkButton>
            )
          }
        >
          {failure.message}
        </Alert>
      )}
      {posted?.ok && !answered && success && <Alert tone="success">{success}</Alert>}
      <FormState value={{ failure, isPending }}>{children}</FormState>
    </form>
  );
}

export function SubmitButton({
  variant = "primary",
  className,
  ...props
}: ComponentProps<typeof Button>): ReactNode {
  const { isPending } = use(FormState);
  // A disabled button would lose the keyboard's focus.
  return (
    <Button
      type="submit"
      variant={variant}
      aria-disabled={isPending}
      className={twMerge("aria-disabled:opacity-60", className)}
      {...props}
    />
  );
}
