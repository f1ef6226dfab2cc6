import {
  Alert,
  Button,
  Card,
  CopyField,
  DialogButton,
  SchemaField,
  SelectField,
  TextField,
} from "portico-portal/ui";
import type { ReactNode } from "react";
import { makeSecret } from "../actions";
import type { Definition } from "../contracts";
import {
  changeStep,
  connect,
  removeStep,
  type Step,
  type StepChoice,
  triggerId,
  triggerLabels,
} from "./graph";

export interface PanelProps {
  definition: Definition;
  choices: readonly StepChoice[];
  /** By field. */
  errors: Readonly<Record<string, string>>;
  onChange(change: (definition: Definition) => Definition): void;
}

export interface TriggerFacts {
  workflowId: string;
  events: readonly { id: string; title: string; fields: readonly string[] }[];
  urls: { http: string; webhook: string };
  hasSecret: boolean;
}

/** Does by keyboard what dragging an arrow does. */
function NextSelect({
  from,
  outcome,
  to,
  definition,
  choices,
  onChange,
}: PanelProps & { from: string; outcome: string; to: string | undefined }): ReactNode {
  const others = definition.steps
    .filter(({ id }) => id !== from)
    .map(({ id, type }) => ({
      value: id,
      label: `${choices.find((each) => each.type === type)?.title ?? type} (${id})`,
    }));
  return (
    <SelectField
      name={`next.${outcome}`}
      label={outcome === "next" ? "Then" : `If ${outcome}`}
      options={[{ value: "", label: "End" }, ...others]}
      value={to ?? ""}
      onChange={({ target: { value } }) =>
        onChange((current) => connect(current, from, outcome, value || undefined))
      }
    />
  );
}

export function TriggerPanel({
  workflowId,
  events,
  urls,
  hasSecret,
  ...props
}: PanelProps & TriggerFacts): ReactNode {
  const { definition, errors, onChange } = props;
  const { trigger } = definition;
  const bind = (name: "type" | "event" | "cron" | "timeZone") => ({
    name,
    value: trigger[name] ?? "",
    error: errors[name],
    onChange: ({ target: { value } }: { target: { value: string } }) =>
      onChange((current) => ({ ...current, trigger: { ...current.trigger, [name]: value } })),
  });
  const fields = events.find(({ id }) => id === trigger.event)?.fields;
  return (
    <Card title="Trigger" className="space-y-3">
      <SelectField
        {...bind("type")}
        label="Starts with"
        options={Object.entries(triggerLabels).map(([value, label]) => ({ value, label }))}
      />
      {trigger.type === "event" && (
        <SelectField
          {...bind("event")}
          label="Event"
          hint={
            fields?.length ? `Steps can use ${fields.map((name) => `input.${name}`).join(", ")}.` : undefined
          }
          options={[
            { value: "", label: "Choose…" },
            ...events.map(({ id, title }) => ({ value: id, label: title })),
          ]}
        />
      )}
      {trigger.type === "cron" && (
        <TextField
          {...bind("cron")}
          label="Cron schedule"
          placeholder="0 9 * * 1-5"
          hint="Minute, hour, day, month and weekday."
        />
      )}
      {trigger.type === "cron" && (
        <TextField {...bind("timeZone")} label="Time zone" placeholder="UTC" hint="Such as Europe/Paris." />
      )}
      {(trigger.type === "http" || trigger.type === "webhook") && (
        <CopyField label="POST to" value={urls[trigger.type]} />
      )}
      {trigger.type === "http" && (
        <p className="text-xs text-muted">Send an API token, and a JSON body with the field input.</p>
      )}
      {trigger.type === "webhook" && (
        <>
          <p className="text-xs text-muted">
            Send the secret in X-Webhook-Secret.{" "}
            {hasSecret ? "One is set." : "None is set yet, so every call is refused."}
          </p>
          <DialogButton
            label={hasSecret ? "Replace the secret" : "Make a secret"}
            title="Webhook secret"
            description={hasSecret ? "Callers with the present secret will be refused." : "It is shown once."}
            submit="Make a secret"
            action={makeSecret}
            values={{ id: workflowId }}
            renderResult={(secret) => <CopyField label="Secret" value={secret} />}
          />
        </>
      )}
      <NextSelect {...props} from={triggerId} outcome="next" to={definition.start} />
    </Card>
  );
}

export function StepPanel({ step, ...props }: PanelProps & { step: Step }): ReactNode {
  const { choices, errors, onChange } = props;
  const choice = choices.find(({ type }) => type === step.type);
  const set = (name: string, text: string): void =>
    onChange((current) =>
      changeStep(current, step.id, ({ settings }) => ({ settings: { ...settings, [name]: text } })),
    );
  const remove = (
    <Button variant="ghost" onClick={() => onChange((current) => removeStep(current, step.id))}>
      Remove
    </Button>
  );
  return (
    <Card title={choice?.title ?? step.type} actions={remove} className="space-y-3">
      {choice ? (
        <p className="text-muted">{choice.description}</p>
      ) : (
        <Alert tone="warning">The module of this step is not running.</Alert>
      )}
      {choice?.fields.map((field) => (
        <SchemaField
          key={field.name}
          field={field}
          defaultValue={step.settings[field.name]}
          error={errors[field.name]}
          onChange={(text) => set(field.name, text)}
        />
      ))}
      <p className="text-xs text-muted">
        Text can hold <code>{"{{ input.name }}"}</code>. Later steps have this one's output as{" "}
        <code>steps.{step.id}</code>.
      </p>
      {choice?.outcomes.map((outcome) => (
        <NextSelect key={outcome} {...props} from={step.id} outcome={outcome} to={step.next[outcome]} />
      ))}
    </Card>
  );
}
