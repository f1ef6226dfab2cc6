"use client";

import { type ReactNode, useState } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import type { SettingsView } from "@/lib/features/settings";
import { Checkbox, Form, SchemaField, SubmitButton, TextField } from "@/lib/ui";

export interface SettingsFormProps {
  view: SettingsView;
  /** Fields that apply only to some values of one field. */
  variants?: { of: string; fields: Readonly<Record<string, readonly string[]>> };
}

export function SettingsForm({ view, variants }: SettingsFormProps): ReactNode {
  const decider = view.fields.find(({ field }) => field.name === variants?.of);
  const [choice, setChoice] = useState(decider?.value);
  const applying = variants?.fields[String(choice || decider?.inherited)] ?? [];
  const isShown = (name: string): boolean =>
    applying.includes(name) ||
    !Object.values(variants?.fields ?? {})
      .flat()
      .includes(name);
  return (
    <Form
      action={portalAction("saveSettings")}
      values={{ id: view.id, version: view.version }}
      success="Settings saved."
    >
      {view.fields.map((entry) => (
        // A save starts each field afresh, so that a secret does not stay on the screen.
        <div key={`${entry.field.name} ${view.version}`} hidden={!isShown(entry.field.name)}>
          {entry.isSecret ? (
            <SecretField {...entry} />
          ) : (
            <SchemaField
              field={{ ...entry.field, default: entry.inherited }}
              name={`values.${entry.field.name}`}
              defaultValue={entry.value}
              onChange={entry === decider ? setChoice : undefined}
            />
          )}
        </div>
      ))}
      <SubmitButton>Save</SubmitButton>
    </Form>
  );
}

function SecretField({ field, isSet, inherited }: SettingsView["fields"][number]): ReactNode {
  const state = isSet
    ? "It is set. Type a new one to replace it."
    : inherited
      ? "The host's is in use. Type your own to replace it."
      : undefined;
  return (
    <div className="space-y-1.5">
      <TextField
        name={`values.${field.name}`}
        label={field.label}
        type="password"
        autoComplete="new-password"
        placeholder={state && "••••••••"}
        hint={state ?? field.hint}
      />
      {isSet && (
        <Checkbox
          name="remove"
          value={field.name}
          label={`Remove the saved ${field.label.replace(/^\p{Lu}(?=\p{Ll})/u, (letter) => letter.toLowerCase())}`}
        />
      )}
    </div>
  );
}
