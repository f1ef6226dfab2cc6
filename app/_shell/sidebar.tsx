"use client";

import { Menu, X } from "lucide-react";
import { usePathname } from "next/navigation";
import { type ReactNode, useState } from "react";
import { Button } from "@/lib/ui";

/** A column on a wide screen, and a bar that opens on a narrow one. */
export function Sidebar({ logo, children }: { logo: ReactNode; children: ReactNode }): ReactNode {
  const path = usePathname();
  const [openAt, setOpenAt] = useState<string>();
  const isOpen = openAt === path;
  if (openAt !== undefined && !isOpen) setOpenAt(undefined);
  return (
    <aside
      aria-label="Sidebar"
      className="sticky top-0 z-30 flex max-h-dvh shrink-0 flex-col border-b bg-surface md:h-dvh md:w-56 md:border-r md:border-b-0"
    >
      <div className="flex h-14 shrink-0 items-center justify-between px-4">
        {logo}
        <Button
          variant="ghost"
          aria-label="Menu"
          aria-expanded={isOpen}
          className="w-8 shrink-0 px-0 md:hidden"
          onClick={() => setOpenAt(isOpen ? undefined : path)}
        >
          {isOpen ? <X aria-hidden /> : <Menu aria-hidden />}
        </Button>
      </div>
      <div className={`flex min-h-0 flex-1 flex-col ${isOpen ? "" : "max-md:hidden"}`}>{children}</div>
    </aside>
  );
}
