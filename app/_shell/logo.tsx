import { Landmark } from "lucide-react";
import type { ReactNode } from "react";
import { currentBrand } from "../_bridge/brand";

export async function Logo(): Promise<ReactNode> {
  const { name, logoUrl } = await currentBrand();
  return (
    <span className="flex min-w-0 items-center gap-2 text-base font-semibold tracking-tight">
      {logoUrl ? (
        <img src={logoUrl} alt="" className="h-7 max-w-20 shrink-0 rounded object-contain" />
      ) : (
        <span className="grid size-7 shrink-0 place-items-center rounded-md bg-accent text-on-accent">
          <Landmark aria-hidden className="size-4" />
        </span>
      )}
      <span title={name} className="truncate">
        {name}
      </span>
    </span>
  );
}
