"use client";

import { ChevronsUpDown, KeyRound, LogOut, Monitor, Moon, Sun } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { Menu, MenuEntry } from "@/lib/ui/menu";
import { logOut } from "../_auth/log-out";
import { setCookie } from "./browser-cookies";

const themes = [
  { name: "light", label: "Light theme", Icon: Sun },
  { name: "dark", label: "Dark theme", Icon: Moon },
  { name: "system", label: "System theme", Icon: Monitor },
];

function chooseTheme(name: string): void {
  setCookie("theme", name);
  document.documentElement.dataset.theme = name;
}

export function AccountMenu({ name, side }: { name: string; side: string }): ReactNode {
  const trigger = (
    <button
      type="button"
      className="flex w-full items-center gap-2.5 rounded-md p-2 text-left hover:bg-subtle"
    >
      <span
        aria-hidden
        className="grid size-7 shrink-0 place-items-center rounded-full bg-accent/10 text-xs font-semibold text-accent"
      >
        {[...name][0]?.toUpperCase()}
      </span>
      <span className="min-w-0 flex-1 leading-tight">
        <span className="block truncate font-medium">{name}</span>
        <span className="block truncate text-xs text-muted">{side}</span>
      </span>
      <span className="sr-only">Account menu</span>
      <ChevronsUpDown aria-hidden className="size-4 text-muted" />
    </button>
  );
  return (
    <div className="border-t p-2">
      <Menu trigger={trigger}>
        {themes.map(({ name: theme, label, Icon }) => (
          <MenuEntry key={theme} onSelect={() => chooseTheme(theme)}>
            <Icon aria-hidden /> {label}
          </MenuEntry>
        ))}
        <hr className="my-1" />
        <MenuEntry asChild>
          <Link href="/admin/account" prefetch={false}>
            <KeyRound aria-hidden /> Change password
          </Link>
        </MenuEntry>
        <MenuEntry onSelect={() => logOut().then(() => location.assign("/login"))}>
          <LogOut aria-hidden /> Sign out
        </MenuEntry>
      </Menu>
    </div>
  );
}
