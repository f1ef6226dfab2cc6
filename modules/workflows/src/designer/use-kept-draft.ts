import { useEffect, useEffectEvent } from "react";
import type { Definition } from "../contracts";

export interface Draft {
  readonly name: string;
  readonly definition: Definition;
  /** The saved version that it was made from. */
  readonly version: number;
}

/** Keeps unsaved work in the tab, however the page is left, and hands it back on return. */
export function useKeptDraft(
  workflowId: string,
  unsaved: Draft | undefined,
  restore: (draft: Draft) => void,
): void {
  const key = `workflows.draft.${workflowId}`;
  const onFound = useEffectEvent(restore);
  useEffect(() => {
    const kept = sessionStorage.getItem(key);
    if (kept) onFound(JSON.parse(kept));
  }, [key]);

  const json = unsaved && JSON.stringify(unsaved);
  useEffect(() => {
    if (!json) return sessionStorage.removeItem(key);
    sessionStorage.setItem(key, json);
    // Closing the tab would lose it.
    const warn = (event: Event): void => event.preventDefault();
    addEventListener("beforeunload", warn);
    return () => removeEventListener("beforeunload", warn);
  }, [key, json]);
}
