"use client";

import { Alert, Button, SelectField, Status, TextField, toast } from "portico-portal/ui";
import { type ReactNode, useEffect, useState, useTransition } from "react";
import { saveWorkflow } from "../actions";
import type { Definition } from "../contracts";
import type { Problem } from "../engine/check-definition";
import { Canvas } from "./canvas";
import { addStep, type StepChoice, triggerId, withPositions } from "./graph";
import { StepPanel, type TriggerFacts, TriggerPanel } from "./panels";

export interface DesignerProps extends TriggerFacts {
  initial: { name: string; definition: Definition; version: number };
  choices: readonly StepChoice[];
  isReadOnly: boolean;
}

export function Designer({ initial, choices, isReadOnly, ...facts }: DesignerProps): ReactNode {
  const [name, setName] = useState(initial.name);
  const [definition, setDefinition] = useState(() => withPositions(initial.definition));
  const [saved, setSaved] = useState({ name, definition, version: initial.version });
  const [selected, setSelected] = useState(triggerId);
  const [problems, setProblems] = useState<readonly Problem[]>([]);
  const [failure, setFailure] = useState<string>();
  const [isSaving, startSaving] = useTransition();
  const isDirty = saved.name !== name || saved.definition !== definition;
  useLeaveWarning(isDirty);

  const step = definition.steps.find(({ id }) => id === selected);
  const selectedId = step?.id ?? triggerId;
  const errors = Object.fromEntries(
    problems
      .filter(({ stepId = triggerId }) => stepId === selectedId)
      .map(({ field = "", message }) => [field, message]),
  );
  const panel = { definition, choices, errors, onChange: setDefinition };

  function add(type: string): void {
    const added = addStep(
      definition,
      type,
      selectedId,
      choices.find((each) => each.type === step?.type)?.outcomes ?? ["next"],
    );
    setDefinition(added.definition);
    setSelected(added.id);
  }
  async function save(publish: boolean): Promise<void> {
    const result = await saveWorkflow({
      id: facts.workflowId,
      version: saved.version,
      name,
      definition,
      publish,
    }).catch(() => undefined);
    setFailure(
      result?.ok
        ? undefined
        : (result?.message ?? "The portal did not answer. Your changes are still here, so try again."),
    );
    if (!result?.ok) return;
    setSaved({ name, definition, version: result.data.version });
    setProblems(result.data.problems);
    if (result.data.problems.length === 0)
      toast(publish ? `Version ${result.data.publishedNumber} is published.` : "Draft saved.");
  }

  return (
    <>
      {!isReadOnly && (
        <div className="flex flex-wrap items-end gap-2">
          <TextField
            name="workflowName"
            label="Workflow name"
            value={name}
            onChange={(event) => setName(event.target.value)}
            className="w-56"
          />
          <SelectField
            name="add"
            label="Add a step"
            value=""
            options={[
              { value: "", label: "After the selected one…" },
              ...choices.map(({ type, title }) => ({ value: type, label: title })),
            ]}
            onChange={(event) => add(event.target.value)}
          />
          <div className="ml-auto flex items-center gap-2">
            {isDirty && <Status tone="neutral">Unsaved</Status>}
            <Button disabled={isSaving} onClick={() => startSaving(() => save(false))}>
              Save draft
            </Button>
            <Button variant="primary" disabled={isSaving} onClick={() => startSaving(() => save(true))}>
              Publish
            </Button>
          </div>
        </div>
      )}
      {failure && <Alert tone="danger">{failure}</Alert>}
      {problems.length > 0 && (
        <Alert tone="danger" title="The draft is saved, but cannot be published yet">
          {problems.map(({ stepId = triggerId, place, message }) => (
            <p key={`${stepId} ${place} ${message}`}>
              <button type="button" className="underline" onClick={() => setSelected(stepId)}>
                {place}
              </button>
              : {message}
            </p>
          ))}
        </Alert>
      )}
      <div className="grid grid-cols-1 items-start gap-4 lg:grid-cols-[minmax(0,1fr)_21rem]">
        <Canvas
          {...{ definition, choices, isReadOnly }}
          selected={selectedId}
          faulty={new Set(problems.map(({ stepId = triggerId }) => stepId))}
          onSelect={setSelected}
          onChange={setDefinition}
        />
        <fieldset disabled={isReadOnly} className="min-w-0">
          {step ? <StepPanel key={step.id} step={step} {...panel} /> : <TriggerPanel {...facts} {...panel} />}
        </fieldset>
      </div>
    </>
  );
}

/** Asks before a reload, or a click on a link, would lose unsaved work. */
function useLeaveWarning(isDirty: boolean): void {
  useEffect(() => {
    if (!isDirty) return;
    const done = new AbortController();
    addEventListener("beforeunload", (event) => event.preventDefault(), done);
    const onClick = (event: MouseEvent): void => {
      const link = (event.target as Element).closest("a[href^='/']:not([download])");
      if (link && !confirm("Leave without saving the draft?")) event.preventDefault();
    };
    addEventListener("click", onClick, { capture: true, signal: done.signal });
    return () => done.abort();
  }, [isDirty]);
}
