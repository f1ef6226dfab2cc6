import type { ReactNode } from "react";
import { Button, Status, TextField } from "@/lib/ui";

export interface StringFieldProps {
  name: string;
  /** What may be shown of the saved string. */
  saved: string | null;
  /** Null while the string is to be removed, and undefined while it is untouched. */
  edit: string | null | undefined;
  error: string | undefined;
  result: "exists" | "can-create" | undefined;
  onEdit(text: string | null | undefined): void;
}

const results = { exists: "Connected.", "can-create": "Connected. The database will be created." };

export function StringField({ name, saved, edit, error, result, onEdit }: StringFieldProps): ReactNode {
  const label = `${name} connection string`;
  if (saved && typeof edit !== "string") {
    return (
      <fieldset className="min-w-0 space-y-1">
        <legend className="font-medium">{label}</legend>
        <div className="flex flex-wrap items-center gap-2">
          <code
            className={`min-w-0 flex-1 basis-48 rounded-md bg-subtle px-2.5 py-2 text-xs wrap-anywhere ${edit === null ? "line-through" : ""}`}
          >
            {saved}
          </code>
          {edit !== null && <Button onClick={() => onEdit("")}>Replace</Button>}
          <Button onClick={() => onEdit(edit === null ? undefined : null)}>
            {edit === null ? "Keep" : "Remove"}
          </Button>
        </div>
      </fieldset>
    );
  }
  const unset =
    name === "Default"
      ? "Empty means the host's databases. A URL, or Host=…;Database=… as .NET writes it."
      : "Empty means the next rule.";
  return (
    <TextField
      name={name}
      label={label}
      value={edit ?? ""}
      error={error}
      hint={
        result ? <Status tone="success">{results[result]}</Status> : saved ? `Empty keeps ${saved}.` : unset
      }
      placeholder="postgres://user:password@host:5432/database"
      spellCheck={false}
      className="font-mono text-xs"
      onChange={(event) => onEdit(event.target.value)}
    />
  );
}
