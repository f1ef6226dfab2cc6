"use client";

import { Alert, Button, RowMenu, Status, TextField, toast } from "portico-portal/ui";
import { type ReactNode, useState, useTransition } from "react";
import { saveWorkflow } from "../actions";
import type { Definition } from "../contracts";
import type { Problem } from "../engine/check-definition";
import { Canvas } from "./canvas";
import { addStep, type StepChoice, triggerId, withPositions } from "./graph";
import { StepPanel, type TriggerFacts, TriggerPanel } from "./panels";
import { useKeptDraft } from "./use-kept-draft";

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
  const [isRestored, setIsRestored] = useState(false);
  useKeptDraft(
    facts.workflowId,
    isDirty ? { name, definition, version: saved.version } : undefined,
    (kept) => {
      setName(kept.name);
      setDefinition(kept.definition);
      // If someone has saved since, saving this is then refused as a conflict.
      setSaved({ ...saved, version: kept.version });
      setIsRestored(true);
    },
  );
  function discard(): void {
    const asSaved = { ...initial, definition: withPositions(initial.definition) };
    setName(asSaved.name);
    setDefinition(asSaved.definition);
    setSaved(asSaved);
    setIsRestored(false);
  }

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
    setIsRestored(false);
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
          <RowMenu
            label="Add a step after the selected one"
            text="Add a step"
            items={choices.map(({ type, title }) => ({ label: title, onSelect: () => add(type) }))}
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
      {isRestored && (
        <Alert tone="info" action={<Button onClick={discard}>Discard them</Button>}>
          The changes that you had not saved are back.
        </Alert>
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
