"use client";

import { type ReactNode, useState } from "react";
import { Button } from "@/lib/ui";
import { Menu, MenuEntry } from "@/lib/ui/menu";
import { operationLabels } from "../module-status";
import { isDestructive, type Offer, PlanDialog, type PlanDialogProps } from "./plan-dialog";

export type { Offer };

export interface OperationButtonsProps extends Pick<PlanDialogProps, "module"> {
  main: Offer;
  others?: readonly Offer[];
  isBusy?: boolean;
  isBlocked?: boolean;
  isQuiet?: boolean;
}

function labelOf({ kind, version }: Offer): string {
  if (kind === "purge") return "Purge data";
  return kind === "update" || kind === "rollback"
    ? `${operationLabels[kind]} to ${version}`
    : operationLabels[kind];
}

export function OperationButtons({
  module,
  main,
  others = [],
  isBusy,
  isBlocked,
  isQuiet,
}: OperationButtonsProps): ReactNode {
  const [chosen, setChosen] = useState<Offer>();
  return (
    <>
      <Button
        variant={isQuiet || main.kind === "disable" ? "secondary" : "primary"}
        disabled={isBusy || isBlocked}
        onClick={() => setChosen(main)}
      >
        {labelOf(main)}
      </Button>
      {others.length > 0 && (
        <Menu label="More" text="More">
          {others.map((offer) => (
            <MenuEntry key={offer.kind} isDangerous={isDestructive(offer)} onSelect={() => setChosen(offer)}>
              {labelOf(offer)}
            </MenuEntry>
          ))}
        </Menu>
      )}
      {chosen && <PlanDialog module={module} offer={chosen} onClose={() => setChosen(undefined)} />}
    </>
  );
}
