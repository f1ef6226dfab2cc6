"use client";

import { ChevronDown, Ellipsis } from "lucide-react";
import { DropdownMenu } from "radix-ui";
import type { ComponentProps, ReactNode } from "react";
import { twMerge } from "tailwind-merge";
import { Button } from "./button";

export interface MenuProps {
  /** Names the button for a screen reader: "Actions for Acme". */
  label?: string;
  /** Shown on the button in place of three dots. */
  text?: string;
  trigger?: ReactNode;
  children: ReactNode;
}

export function Menu({ label, text, trigger, children }: MenuProps): ReactNode {
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild aria-label={label}>
        {trigger ?? (
          <Button variant={text ? "secondary" : "ghost"} className={text ? "pr-2" : "w-8 px-0"}>
            {text}
            {text ? <ChevronDown aria-hidden /> : <Ellipsis aria-hidden />}
          </Button>
        )}
      </DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content
          align="end"
          sideOffset={4}
          collisionPadding={8}
          className="z-50 max-h-(--radix-dropdown-menu-content-available-height) min-w-44 overflow-y-auto rounded-lg border bg-surface p-1 shadow-lg outline-none"
        >
          {children}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}

export function MenuEntry({
  isDangerous,
  ...props
}: ComponentProps<typeof DropdownMenu.Item> & { isDangerous?: boolean }): ReactNode {
  const classes =
    "flex cursor-pointer items-center gap-2 rounded px-2 py-1.5 outline-none data-highlighted:bg-subtle [&_svg]:size-4";
  return <DropdownMenu.Item {...props} className={twMerge(classes, isDangerous && "text-danger")} />;
}
