"use client";

import { X } from "lucide-react";
import { Dialog as Primitive } from "radix-ui";
import { type ReactNode, useState } from "react";
import { twMerge } from "tailwind-merge";

export interface DialogProps {
  title: string;
  description?: ReactNode;
  isWide?: boolean;
  onClose(): void;
  children?: ReactNode;
}

/** A modal dialog, open for as long as it is rendered. For client components. */
export function Dialog({ title, description, isWide, onClose, children }: DialogProps): ReactNode {
  const [opener] = useState(() => {
    const focused = typeof document === "undefined" ? null : document.activeElement;
    // A menu's item is gone by the time that the dialog closes, so the menu's button stands in.
    const menuButton = focused?.closest("[role=menu]")?.getAttribute("aria-labelledby");
    return menuButton ? document.getElementById(menuButton) : (focused as HTMLElement | null);
  });
  return (
    <Primitive.Root open onOpenChange={onClose}>
      <Primitive.Portal>
        <Primitive.Overlay className="fixed inset-0 z-40 grid grid-cols-1 items-start justify-items-center overflow-y-auto bg-black/50 p-4 sm:py-[10vh]">
          <Primitive.Content
            {...(description ? {} : { "aria-describedby": undefined })}
            // A stray click must not throw away what was typed.
            onInteractOutside={(event) => event.preventDefault()}
            onCloseAutoFocus={(event) => {
              event.preventDefault();
              // What the dialog did may have taken its button away.
              (opener?.isConnected ? opener : document.querySelector("main"))?.focus({ preventScroll: true });
            }}
            className={twMerge(
              "relative w-full rounded-xl border bg-surface p-5 shadow-xl outline-none",
              isWide ? "max-w-2xl" : "max-w-md",
            )}
          >
            <Primitive.Title className="pr-8 text-base font-semibold wrap-anywhere">{title}</Primitive.Title>
            {description && (
              <Primitive.Description className="mt-1 text-muted wrap-anywhere">
                {description}
              </Primitive.Description>
            )}
            <div className="mt-4">{children}</div>
            <Primitive.Close
              aria-label="Close"
              className="absolute top-4 right-4 rounded p-1 text-muted hover:bg-subtle"
            >
              <X aria-hidden className="size-4" />
            </Primitive.Close>
          </Primitive.Content>
        </Primitive.Overlay>
      </Primitive.Portal>
    </Primitive.Root>
  );
}
