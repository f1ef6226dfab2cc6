import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { read } from "@/app/_bridge/request";
import type { PlanOption, PlanView } from "@/lib/features/plans";
import { Card, Form, SubmitButton, TextField } from "@/lib/ui";
import { EntitlementField } from "../../_usage/entitlement-field";
import { ModulePicker } from "./module-picker";

const sections: { title: string; note: string; kinds: PlanOption["kind"][] }[] = [
  {
    title: "Features",
    note: "What a plan lacks is left out of its tenants' menus, and refused.",
    kinds: ["switch", "choice"],
  },
  {
    title: "Limits",
    note: "Lowering a limit deletes nothing. A tenant past it cannot add more.",
    kinds: ["limit"],
  },
  {
    title: "Shares",
    note: "What one tenant may use of what all of them share. Past it, work waits or is asked to try again.",
    kinds: ["share"],
  },
];

/** For a new plan, `plan` is what to start from. */
export async function PlanForm({
  plan,
  isNew,
  isReadOnly,
}: {
  plan?: PlanView;
  isNew?: boolean;
  isReadOnly?: boolean;
}): Promise<ReactNode> {
  const options = await read("listPlanOptions", {});
  const modules = options
    .filter(({ kind }) => kind === "module")
    .map(({ moduleId = "", title }) => ({ id: moduleId, name: title }));
  return (
    <Form
      action={isNew ? portalAction("createPlan") : portalAction("updatePlan")}
      values={isNew ? {} : { plan: plan?.id, version: plan?.version }}
      success={isNew ? "Plan created." : "Plan saved."}
      redirectTo="/admin/plans"
      className="max-w-3xl"
    >
      <fieldset disabled={isReadOnly} className="min-w-0 space-y-4">
        <Card className="space-y-4">
          <TextField name="name" label="Name" defaultValue={isNew ? undefined : plan?.name} />
          <TextField
            name="description"
            label="Description"
            hint="Its tenants' administrators see this."
            defaultValue={plan?.description}
          />
        </Card>
        <Card title="Modules">
          <ModulePicker modules={modules} hasAll={plan?.hasAllModules ?? true} chosen={plan?.modules ?? []} />
        </Card>
        {sections.map(({ title, note, kinds }) => {
          const shown = options.filter(({ kind }) => kinds.includes(kind));
          return (
            shown.length > 0 && (
              <Card key={title} title={title}>
                <p className="-mt-2 mb-3 text-muted">{note}</p>
                <div className="grid gap-4 sm:grid-cols-2">
                  {shown.map((option) => (
                    <EntitlementField
                      key={option.key}
                      option={option}
                      name={`entitlements.${option.key}`}
                      value={plan?.entitlements[option.key]}
                      mayBeBlank
                    />
                  ))}
                </div>
              </Card>
            )
          );
        })}
      </fieldset>
      {!isReadOnly && <SubmitButton>{isNew ? "Create plan" : "Save"}</SubmitButton>}
    </Form>
  );
}
