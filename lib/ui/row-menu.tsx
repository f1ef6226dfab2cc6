"use client";

import Link from "next/link";
import { type ReactNode, useState } from "react";
import { FormDialog, type FormDialogOptions } from "./form-dialog";
import { Menu, MenuEntry, type MenuProps } from "./menu";
import { type RunOptions, useRunAction } from "./use-run-action";

/** A link, an action that runs at once, a dialog, or in a client component a function. */
export type MenuItem = { label: string } & (
  | { href: string; download?: string }
  | RunOptions
  | { dialog: FormDialogOptions }
  | { onSelect(): void }
);

export interface RowMenuProps extends Pick<MenuProps, "text"> {
  /** Names the button for a screen reader: "Actions for Acme". */
  label: string;
  /** Put delete last. An item that is `false` is left out, and a menu without items is not shown. */
  items: readonly (MenuItem | false)[];
}

export function RowMenu({ items, ...button }: RowMenuProps): ReactNode {
  const [dialog, setDialog] = useState<FormDialogOptions>();
  const { run } = useRunAction();
  const shown = items.filter((item) => item !== false);
  if (shown.length === 0) return null;
  return (
    <>
      <Menu {...button}>
        {shown.map((item) =>
          "href" in item ? (
            <MenuEntry key={item.label} asChild>
              <Link href={item.href} download={item.download} prefetch={false}>
                {item.label}
              </Link>
            </MenuEntry>
          ) : (
            <MenuEntry
              key={item.label}
              isDangerous={"dialog" in item && item.dialog.isDangerous}
              onSelect={() =>
                "dialog" in item ? setDialog(item.dialog) : "onSelect" in item ? item.onSelect() : run(item)
              }
            >
              {item.label}
            </MenuEntry>
          ),
        )}
      </Menu>
      {dialog && <FormDialog {...dialog} onClose={() => setDialog(undefined)} />}
    </>
  );
}
