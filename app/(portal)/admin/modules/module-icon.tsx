import type { ReactNode } from "react";
import { NamedIcon } from "@/app/_shell/named-icon";

export function ModuleIcon({ name }: { name: string | undefined }): ReactNode {
  return (
    <span className="grid size-10 shrink-0 place-items-center rounded-lg bg-accent/10 text-accent">
      <NamedIcon name={name} className="size-5" />
    </span>
  );
}
