import type { ReactNode } from "react";
import { SelectField } from "@/lib/ui";

export type PlanChoice = { id: string; name: string };

export function PlanSelect({
  plans,
  current,
}: {
  plans: readonly PlanChoice[];
  current?: string;
}): ReactNode {
  const options = [
    { value: "", label: "No plan: everything, with no limits" },
    ...plans.map(({ id, name }) => ({ value: id, label: name })),
  ];
  return <SelectField name="plan" label="Plan" options={options} defaultValue={current} />;
}
