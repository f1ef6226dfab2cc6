"use client";

import { type ReactNode, useState } from "react";
import { Checkbox } from "@/lib/ui";

export interface ModulePickerProps {
  modules: readonly { id: string; name: string }[];
  hasAll: boolean;
  chosen: readonly string[];
}

export function ModulePicker({ modules, hasAll, chosen }: ModulePickerProps): ReactNode {
  const [isAll, setIsAll] = useState(hasAll);
  const choice = (value: boolean) => ({
    type: "radio",
    name: "hasAllModules",
    value: String(value),
    checked: isAll === value,
    onChange: () => setIsAll(value),
  });
  return (
    <div className="space-y-2">
      <Checkbox {...choice(true)} label="Every module" hint="Those that you install later too." />
      <Checkbox {...choice(false)} label="Chosen modules" />
      <div hidden={isAll} className="grid gap-2 pl-6 sm:grid-cols-2">
        {modules.length === 0 && <p className="text-muted">No module is running yet.</p>}
        {modules.map(({ id, name }) => (
          <Checkbox key={id} name="modules" value={id} label={name} defaultChecked={chosen.includes(id)} />
        ))}
      </div>
    </div>
  );
}
