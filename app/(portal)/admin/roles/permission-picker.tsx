"use client";

import type { ReactNode } from "react";
import type { OutputOf } from "@/lib/host/portal/features";
import { Checkbox } from "@/lib/ui";

function tick(form: HTMLFormElement | null, ids: readonly string[]): void {
  for (const box of form?.querySelectorAll<HTMLInputElement>("input[name=permissions]") ?? [])
    box.checked ||= ids.includes(box.value);
}

export function PermissionPicker({
  groups,
  granted = [],
}: {
  groups: OutputOf<"listPermissions">;
  granted?: readonly string[];
}): ReactNode {
  return (
    <div className="grid gap-4 sm:grid-cols-2">
      {groups.map(({ module, permissions }) => (
        <fieldset key={module} className="space-y-1.5">
          <legend className="font-medium">{module}</legend>
          {permissions.map(({ id, title, needs }) => (
            <Checkbox
              key={id}
              name="permissions"
              value={id}
              label={title}
              defaultChecked={granted.includes(id)}
              onChange={({ target }) => target.checked && tick(target.form, needs)}
            />
          ))}
        </fieldset>
      ))}
    </div>
  );
}
