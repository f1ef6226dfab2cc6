"use client";

import { type ReactNode, useState } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { portalApi } from "@/app/_bridge/portal-api";
import type { OperationRequest, PlanView } from "@/lib/features/marketplace";
import { Alert, Button, Checkbox, Dialog, Facts, Form, Status, SubmitButton, TextField } from "@/lib/ui";
import { operationLabels } from "../module-status";
import { trustLabels } from "./trust-labels";

export type Offer = Pick<OperationRequest, "kind" | "version"> & { allowDowngrade?: boolean };

export interface PlanDialogProps {
  module: { id: string; name: string };
  offer: Offer;
  onClose(): void;
}

const consequences: Record<Offer["kind"], string> = {
  install: "It is switched on for the host and for every tenant whose plan allows it, without a restart.",
  update: "The running version serves until the new one is ready, and stays if that fails.",
  rollback: "The earlier code runs on today's data. Migrations are not undone.",
  enable: "Its menus, pages and API come back.",
  disable: "Its menus, pages and API stop for everyone. Its data is kept.",
  repair: "Its files are restored from the stored package, and it is loaded again.",
  uninstall: "It is removed for everyone. Its data is kept until you purge it.",
  purge: "Its tables are dropped for the host and for every tenant. This cannot be undone.",
};

export function isDestructive({ kind }: Offer): boolean {
  return kind === "uninstall" || kind === "purge";
}

export function PlanDialog({ module, offer, onClose }: PlanDialogProps): ReactNode {
  const request = { moduleId: module.id, ...offer };
  const { data: plan, error } = portalApi.useQuery("/modules/[moduleId]/plan", request, { gcTime: 0 });
  const [hasConsented, setHasConsented] = useState(false);
  const [typed, setTyped] = useState("");
  const problem = error?.message ?? plan?.blocker;
  const needsConsent = plan?.changes.some((change) => change.needsConsent);
  const isAllowed =
    plan &&
    !problem &&
    (!needsConsent || hasConsented) &&
    (offer.kind !== "purge" || typed.trim() === module.id);
  return (
    <Dialog
      title={`${operationLabels[offer.kind]} ${module.name}`}
      description={consequences[offer.kind]}
      onClose={onClose}
    >
      <Form
        action={portalAction("startOperation")}
        values={{ ...request, withDependents: true }}
        onSuccess={onClose}
      >
        {!plan && !problem && <Status tone="busy">Working out the plan</Status>}
        {problem && <Alert tone="danger">{problem}</Alert>}
        {plan?.changes.map((change) => (
          <Change key={change.id} change={change} isDependency={change.id !== module.id} />
        ))}
        {plan && !problem && plan.dependents.length > 0 && (
          <Alert tone="warning" title="Modules that need it">
            {plan.dependents.join(", ")} will{" "}
            {offer.kind === "disable" ? "stop until it is enabled again" : "be started again with it"}.
          </Alert>
        )}
        {needsConsent && (
          <Checkbox
            name="allowUnsigned"
            label="I trust this code"
            hint="Nobody that you trust for this module has signed it. A module runs with the portal's full rights, over every tenant's data."
            checked={hasConsented}
            onChange={(event) => setHasConsented(event.target.checked)}
          />
        )}
        {offer.kind === "purge" && (
          <TextField
            name="confirmation"
            label={`Type "${module.id}" to confirm`}
            value={typed}
            onChange={(event) => setTyped(event.target.value)}
          />
        )}
        <div className="flex justify-end gap-2">
          <Button onClick={onClose}>Cancel</Button>
          <SubmitButton variant={isDestructive(offer) ? "danger" : "primary"} disabled={!isAllowed}>
            {operationLabels[offer.kind]}
          </SubmitButton>
        </div>
      </Form>
    </Dialog>
  );
}

function Change({
  change,
  isDependency,
}: {
  change: PlanView["changes"][number];
  isDependency: boolean;
}): ReactNode {
  const { name, from, to, migrations, permissions, trust, hasNewSigner } = change;
  return (
    <div className="space-y-2 rounded-lg border p-3">
      <h3 className="font-medium">
        {name} {from ? `${from} → ${to}` : to}{" "}
        {isDependency && <span className="font-normal text-muted">(dependency)</span>}
      </h3>
      {hasNewSigner && (
        <Alert tone="warning">
          This version is not signed with the key of the installed one. Check with its publisher.
        </Alert>
      )}
      <Facts
        facts={{
          Origin: trustLabels[trust],
          Migrations: migrations.join(", ") || "None",
          "New permissions": permissions.join(", ") || "None",
        }}
      />
    </div>
  );
}
