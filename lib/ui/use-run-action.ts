import { useRouter } from "next/navigation";
import { useTransition } from "react";
import { callAction } from "./call-action";
import type { FormProps } from "./form";
import { toast } from "./toast";

export type RunOptions = Pick<FormProps, "action" | "values" | "success" | "redirectTo">;

/** Runs an action that has no form, and reports how it went in a toast. */
export function useRunAction(): { run(options: RunOptions): void; isPending: boolean } {
  const router = useRouter();
  const [isPending, startTransition] = useTransition();
  async function perform({ action, values = {}, success, redirectTo }: RunOptions): Promise<void> {
    const result = await callAction(() => action(values as never));
    if (!result.ok) return toast(result.message, "danger");
    if (success) toast(success);
    if (redirectTo) router.push(redirectTo);
  }
  return { isPending, run: (options) => (isPending ? undefined : startTransition(() => perform(options))) };
}
