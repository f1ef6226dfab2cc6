"use client";

import { type ReactNode, useState } from "react";
import { TextField } from "@/lib/ui";

const defaultAccent = "#3b4fd0";

/** Text, which can be pasted or left blank, with a picker beside it. */
export function ColourField({ own, inherited }: { own: string | null; inherited: string | null }): ReactNode {
  const [text, setText] = useState(own ?? "");
  const fallback = inherited ?? defaultAccent;
  return (
    <div className="flex items-start gap-2">
      <div className="min-w-0 flex-1">
        <TextField
          name="accent"
          label="Accent colour"
          hint="For buttons and links. It is made darker or lighter where text in it could not be read."
          placeholder={fallback}
          value={text}
          onChange={(event) => setText(event.target.value)}
          spellCheck={false}
        />
      </div>
      <input
        type="color"
        aria-label="Pick a colour"
        value={/^#[\da-f]{6}$/i.test(text) ? text : fallback}
        onChange={(event) => setText(event.target.value)}
        className="mt-6 h-8 w-12 shrink-0 cursor-pointer rounded-md border border-edge bg-surface p-0.5"
      />
    </div>
  );
}
