"use client";

import { X } from "lucide-react";
import type { ReactNode } from "react";
import { Toaster as Sonner, toast as sonner } from "sonner";
import { ToneIcon } from "./status";

interface Toast {
  readonly message: string;
  readonly tone: "success" | "danger";
}

const shownMs = { success: 4000, danger: 12_000 };

/** Shows a passing message. For client components. */
export function toast(message: string, tone: Toast["tone"] = "success"): void {
  sonner.custom((id) => <ToastBody message={message} tone={tone} onDismiss={() => sonner.dismiss(id)} />, {
    duration: shownMs[tone],
  });
}

export function Toaster(): ReactNode {
  return (
    <Sonner
      expand
      position="bottom-center"
      visibleToasts={4}
      offset={16}
      gap={8}
      style={{ fontFamily: "inherit" }}
      toastOptions={{ className: "pointer-events-auto w-full" }}
    />
  );
}

function ToastBody({ message, tone, onDismiss }: Toast & { onDismiss(): void }): ReactNode {
  return (
    <div className="flex items-start gap-2 rounded-lg border bg-surface p-3 shadow-lg">
      <ToneIcon tone={tone} className="mt-0.5" />
      <p className="flex-1 wrap-anywhere">{message}</p>
      <button type="button" aria-label="Dismiss" onClick={onDismiss} className="mt-0.5 text-muted">
        <X aria-hidden className="size-4" />
      </button>
    </div>
  );
}
