"use client";

import { Command } from "cmdk";
import { Search } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, useEffect, useState } from "react";
import { controlClasses } from "@/lib/ui/control-classes";
import { Dialog } from "@/lib/ui/dialog";

export interface Destination {
  readonly id: string;
  readonly title: string;
  readonly href: string;
  readonly group: string;
}

export function CommandPalette({ destinations }: { destinations: readonly Destination[] }): ReactNode {
  const [isOpen, setIsOpen] = useState(false);
  useEffect(() => {
    const toggle = (event: KeyboardEvent): void => {
      if (event.key?.toLowerCase() !== "k" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      setIsOpen((wasOpen) => !wasOpen);
    };
    addEventListener("keydown", toggle);
    return () => removeEventListener("keydown", toggle);
  }, []);
  return (
    <div className="px-3 pb-2">
      <button
        type="button"
        onClick={() => setIsOpen(true)}
        className="flex h-8 w-full items-center gap-2.5 rounded-md border px-2 text-muted hover:bg-subtle"
      >
        <Search aria-hidden className="size-4" />
        Go to…
        <kbd className="ml-auto font-sans text-xs max-md:hidden">Ctrl K</kbd>
      </button>
      {isOpen && <Palette destinations={destinations} onClose={() => setIsOpen(false)} />}
    </div>
  );
}

const plain = (text: string): string => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function hasEveryWord(_id: string, search: string, names: string[] = []): number {
  const text = plain(names.join(" "));
  return Number(
    plain(search)
      .split(/\s+/)
      .every((word) => text.includes(word)),
  );
}

function Palette({
  destinations,
  onClose,
}: {
  destinations: readonly Destination[];
  onClose(): void;
}): ReactNode {
  const router = useRouter();
  const go = (href: string): void => {
    onClose();
    router.push(href);
  };
  return (
    <Dialog title="Go to" onClose={onClose}>
      {/* cmdk's Vim bindings would capture Ctrl+K, which has to close the palette. */}
      <Command label="Page" loop vimBindings={false} filter={hasEveryWord}>
        <Command.Input placeholder="Type a page's name" className={controlClasses} />
        <Command.List label="Pages" className="mt-2 max-h-80 overflow-y-auto">
          {destinations.map(({ id, title, group, href }) => (
            <Command.Item
              key={id}
              value={id}
              keywords={[title, group]}
              onSelect={() => go(href)}
              className="flex cursor-pointer justify-between rounded px-2 py-1.5 aria-selected:bg-subtle"
            >
              {title}
              <span className="text-muted">{group}</span>
            </Command.Item>
          ))}
        </Command.List>
        <Command.Empty className="py-6 text-center text-muted">No matches.</Command.Empty>
      </Command>
    </Dialog>
  );
}
