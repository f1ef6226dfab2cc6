"use client";

import { Search } from "lucide-react";
import { useRouter } from "next/navigation";
import { type KeyboardEvent, type ReactNode, useEffect, useState } from "react";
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
    const toggle = (event: globalThis.KeyboardEvent): void => {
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

function Palette({
  destinations,
  onClose,
}: {
  destinations: readonly Destination[];
  onClose(): void;
}): ReactNode {
  const router = useRouter();
  const [text, setText] = useState("");
  const [active, setActive] = useState(0);
  const words = plain(text).split(/\s+/);
  const matches = destinations.filter(({ title, group }) =>
    words.every((word) => plain(`${title} ${group}`).includes(word)),
  );
  const go = ({ href }: Destination): void => {
    onClose();
    router.push(href);
  };
  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step || event.key === "Enter") event.preventDefault();
    if (step && matches.length > 0) setActive((active + step + matches.length) % matches.length);
    if (event.key === "Enter" && matches[active]) go(matches[active]);
  }
  return (
    <Dialog title="Go to" onClose={onClose}>
      <input
        role="combobox"
        aria-label="Page"
        aria-expanded
        aria-controls="palette-options"
        aria-activedescendant={matches[active] && `palette-${active}`}
        placeholder="Type a page's name"
        className={controlClasses}
        value={text}
        onKeyDown={onKeyDown}
        onChange={(event) => {
          setText(event.target.value);
          setActive(0);
        }}
      />
      <div id="palette-options" role="listbox" aria-label="Pages" className="mt-2 max-h-80 overflow-y-auto">
        {matches.map((destination, index) => (
          <button
            key={destination.id}
            id={`palette-${index}`}
            ref={(element) => void (index === active && element?.scrollIntoView({ block: "nearest" }))}
            type="button"
            role="option"
            tabIndex={-1}
            aria-selected={index === active}
            onClick={() => go(destination)}
            className="flex w-full justify-between rounded px-2 py-1.5 hover:bg-subtle aria-selected:bg-subtle"
          >
            {destination.title}
            <span className="text-muted">{destination.group}</span>
          </button>
        ))}
      </div>
      {matches.length === 0 && <p className="py-6 text-center text-muted">No matches.</p>}
    </Dialog>
  );
}
