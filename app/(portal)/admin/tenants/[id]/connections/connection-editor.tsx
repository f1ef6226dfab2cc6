"use client";

import { type ReactNode, useState, useTransition } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import type { ConnectionsView } from "@/lib/features/moves";
import type { OutputOf } from "@/lib/host/portal/features";
import type { ActionResult } from "@/lib/sdk/action";
import { Alert, Button, Card, Checkbox, DataTable } from "@/lib/ui";
import { callAction } from "@/lib/ui/call-action";
import { SaveDialog } from "./save-dialog";
import { StringField } from "./string-field";

/** Edits by connection name. Null removes the connection string; an absent name leaves it unchanged. */
type Edits = Record<string, string | null | undefined>;

export function ConnectionEditor({
  view,
  isMoving,
}: {
  view: ConnectionsView;
  isMoving: boolean;
}): ReactNode {
  const [defaultString, ...specific] = view.strings;
  const [edits, setEdits] = useState<Edits>({});
  // Taken at the first edit, so that a refresh cannot hide someone else's change.
  const [editedVersion, setEditedVersion] = useState<number>();
  const [wantsSpecific, setWantsSpecific] = useState<boolean>();
  const [tested, setTested] = useState<ActionResult<OutputOf<"testConnections">>>();
  const [isSaving, setIsSaving] = useState(false);
  const [isTesting, startTest] = useTransition();

  const usesSpecific = wantsSpecific ?? specific.some(({ saved }) => saved);
  const dropped = usesSpecific ? [] : specific.map(({ name, saved }) => [name, saved ? null : undefined]);
  const changes = Object.entries<Edits[string]>({ ...edits, ...Object.fromEntries(dropped) }).filter(
    ([, text]) => text === null || text?.trim(),
  );
  const strings = Object.fromEntries(changes) as Record<string, string | null>;
  const failure = tested?.ok === false ? tested : undefined;
  const preview = tested?.ok ? tested.data : undefined;

  function touch(): void {
    setEditedVersion(editedVersion ?? view.version);
    setTested(undefined);
  }
  function test(thenSave: boolean): void {
    startTest(async () => {
      const result = await callAction(() =>
        portalAction("testConnections")({ tenant: view.tenant.id, strings }),
      );
      setTested(result);
      setIsSaving(thenSave && result.ok);
    });
  }
  function reset(): void {
    setEdits({});
    setEditedVersion(undefined);
    setWantsSpecific(undefined);
    setTested(undefined);
    setIsSaving(false);
  }
  const field = ({ name, saved }: ConnectionsView["strings"][number]): ReactNode => (
    <StringField
      key={name}
      {...{ name, saved }}
      edit={edits[name]}
      error={failure?.fields[`strings.${name}`]}
      result={preview?.results[name]}
      onEdit={(text) => {
        touch();
        setEdits({ ...edits, [name]: text });
      }}
    />
  );
  const cannotSubmit = changes.length === 0 || isTesting || isMoving;

  return (
    <div className="grid grid-cols-1 items-start gap-4 xl:grid-cols-2">
      <Card title="Connection strings">
        <div className="space-y-4">
          {defaultString && field(defaultString)}
          <Checkbox
            label="Use module specific database connection string"
            checked={usesSpecific}
            onChange={(event) => {
              touch();
              setWantsSpecific(event.target.checked);
            }}
          />
          {usesSpecific &&
            (specific.length > 0 ? (
              specific.map(field)
            ) : (
              <p className="text-muted">No installed module names a connection of its own.</p>
            ))}
          {failure && Object.keys(failure.fields).length === 0 && (
            <Alert tone="danger">{failure.message}</Alert>
          )}
          <div className="flex gap-2">
            <Button variant="primary" disabled={cannotSubmit} onClick={() => test(true)}>
              Save
            </Button>
            <Button disabled={cannotSubmit} onClick={() => test(false)}>
              {isTesting ? "Testing…" : "Test"}
            </Button>
          </div>
        </div>
      </Card>
      <DataTable
        label="Where the data goes"
        rows={preview?.routes ?? view.routes}
        empty="No installed module has a database."
        columns={[
          { header: "Module", cell: ({ module }) => <span className="font-medium">{module}</span> },
          {
            header: preview ? "Data will go to" : "Data goes to",
            cell: ({ database }) => <code className="text-xs wrap-anywhere">{database}</code>,
          },
          { header: "By the rule", cell: ({ rule }) => rule },
        ]}
      />
      {isSaving && (
        <SaveDialog
          tenant={view.tenant}
          strings={strings}
          version={editedVersion}
          onSaved={reset}
          onClose={() => setIsSaving(false)}
        />
      )}
    </div>
  );
}
