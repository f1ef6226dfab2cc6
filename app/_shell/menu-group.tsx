"use client";

import { ChevronDown } from "lucide-react";
import { type MouseEvent, type ReactNode, useState } from "react";
import { getCookie, setCookie } from "./browser-cookies";
import { groupsCookie, readChoices, writeChoices } from "./open-groups";

export interface MenuGroupProps {
  id: string;
  heading: ReactNode;
  isFolded: boolean;
  children: ReactNode;
}

/** It folds without JavaScript too, and with it remembers that in this browser. */
export function MenuGroup({ id, heading, isFolded, children }: MenuGroupProps): ReactNode {
  // A click holds until the server sends the next menu, which has seen the cookie.
  const [clicked, setClicked] = useState<{ isOpen: boolean; menu: ReactNode }>();
  const isOpen = clicked && clicked.menu === children ? clicked.isOpen : !isFolded;
  function toggle(event: MouseEvent): void {
    event.preventDefault();
    setClicked({ isOpen: !isOpen, menu: children });
    setCookie(groupsCookie, writeChoices(readChoices(getCookie(groupsCookie)).set(id, !isOpen)));
  }
  return (
    <details open={isOpen}>
      {/* biome-ignore lint/a11y/noStaticElementInteractions: a summary is a button already */}
      <summary
        onClick={toggle}
        className="flex h-7 list-none items-center gap-1.5 rounded-md px-2 text-xs font-medium text-muted hover:bg-subtle hover:text-ink [&::-webkit-details-marker]:hidden"
      >
        {heading}
        <ChevronDown
          aria-hidden
          className="ms-auto size-3.5 shrink-0 [details:not([open])>summary>&]:-rotate-90"
        />
      </summary>
      {children}
    </details>
  );
}
