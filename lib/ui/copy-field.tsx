"use client";

import { type ReactNode, useId, useRef } from "react";
import { twMerge } from "tailwind-merge";
import { Button } from "./button";
import { controlClasses } from "./control-classes";
import { toast } from "./toast";

/** A value to take away, such as a token or a link. */
export function CopyField({ label, value }: { label: string; value: string }): ReactNode {
  const id = useId();
  const input = useRef<HTMLInputElement>(null);
  async function copy(): Promise<void> {
    input.current?.select();
    try {
      await navigator.clipboard.writeText(value);
      toast("Copied.");
    } catch {
      toast("The browser would not copy it. It is selected, so copy it by hand.", "danger");
    }
  }
  return (
    <div className="space-y-1">
      <label htmlFor={id} className="block font-medium">
        {label}
      </label>
      <div className="flex gap-2">
        <input
          ref={input}
          id={id}
          readOnly
          value={value}
          className={twMerge(controlClasses, "font-mono text-xs")}
        />
        <Button onClick={copy}>Copy</Button>
      </div>
    </div>
  );
}
