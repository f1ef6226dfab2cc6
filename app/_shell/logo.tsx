import { Landmark } from "lucide-react";
import type { ReactNode } from "react";

export function Logo(): ReactNode {
  return (
    <span className="flex items-center gap-2 text-base font-semibold tracking-tight">
      <span className="grid size-7 place-items-center rounded-md bg-accent text-on-accent">
        <Landmark aria-hidden className="size-4" />
      </span>
      Portico
    </span>
  );
}
