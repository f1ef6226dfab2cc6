"use client";

import { X } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { ToneIcon } from "./status";

interface Toast {
  readonly message: string;
  readonly tone: "success" | "danger";
}

const eventName = "portico:toast";
const shownMs = { success: 4000, danger: 12_000 };

/** Shows a passing message. For client components. */
export function toast(message: string, tone: Toast["tone"] = "success"): void {
  dispatchEvent(new CustomEvent<Toast>(eventName, { detail: { message, tone } }));
}

export function Toaster(): ReactNode {
  const [shown, setShown] = useState<Toast>();
  useEffect(() => {
    const show = (event: Event): void => setShown((event as CustomEvent<Toast>).detail);
    addEventListener(eventName, show);
    return () => removeEventListener(eventName, show);
  }, []);
  useEffect(() => {
    const timer = shown && setTimeout(() => setShown(undefined), shownMs[shown.tone]);
    return () => clearTimeout(timer);
  }, [shown]);
  return (
    <div
      role="status"
      aria-live="polite"
      className="pointer-events-none fixed inset-x-4 bottom-4 z-50 flex justify-center"
    >
      {shown && (
        <div className="pointer-events-auto flex max-w-lg items-start gap-2 rounded-lg border bg-surface p-3 shadow-lg">
          <ToneIcon tone={shown.tone} className="mt-0.5" />
          <p className="wrap-anywhere">{shown.message}</p>
          <button
            type="button"
            aria-label="Dismiss"
            onClick={() => setShown(undefined)}
            className="mt-0.5 text-muted"
          >
            <X aria-hidden className="size-4" />
          </button>
        </div>
      )}
    </div>
  );
}
