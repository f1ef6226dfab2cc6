import { type ReactNode, useState, useTransition } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { Alert, Button, Checkbox, Dialog, toast } from "@/lib/ui";
import { callAction } from "@/lib/ui/call-action";

export interface SaveDialogProps {
  tenant: { id: string; name: string };
  strings: Record<string, string | null>;
  version: number | undefined;
  onSaved(): void;
  onClose(): void;
}

export function SaveDialog({ tenant, strings, version, onSaved, onClose }: SaveDialogProps): ReactNode {
  const [data, setData] = useState<"move" | "start-empty">("move");
  const [replaceExisting, setReplaceExisting] = useState(false);
  const [keepSharedRows, setKeepSharedRows] = useState(false);
  const [problem, setProblem] = useState<string>();
  const [isPending, startTransition] = useTransition();
  async function save(): Promise<void> {
    const result = await callAction(() =>
      portalAction("changeConnections")({
        tenant: tenant.id,
        strings,
        version,
        data,
        replaceExisting,
        keepSharedRows,
      }),
    );
    if (!result.ok) return setProblem(result.message);
    if (!result.data.move) toast("Connection strings saved.");
    onSaved();
  }
  const choice = (value: typeof data) => ({
    type: "radio",
    name: "data",
    checked: data === value,
    onChange: () => setData(value),
  });
  return (
    <Dialog title={`What happens to the data of ${tenant.name}?`} onClose={onClose}>
      <div className="space-y-4">
        {problem && <Alert tone="danger">{problem}</Alert>}
        <Checkbox
          {...choice("move")}
          label="Move it"
          hint="The tenant can read but not write until the copy is verified. The old rows are kept until you remove them."
        />
        {data === "move" && (
          <div className="space-y-3 pl-6">
            <Checkbox
              label="Replace rows that it already has there"
              hint="Otherwise the move stops if it finds any."
              checked={replaceExisting}
              onChange={(event) => setReplaceExisting(event.target.checked)}
            />
            <Checkbox
              label="Keep the target's shared rows where they differ"
              hint="The tenant then reads those in place of its present ones. Otherwise the move stops and names the table."
              checked={keepSharedRows}
              onChange={(event) => setKeepSharedRows(event.target.checked)}
            />
          </div>
        )}
        <Checkbox {...choice("start-empty")} label="Start empty" hint="Nothing is copied." />
        {data === "start-empty" && (
          <Alert tone="warning">
            Its users will no longer see their present data, only what the new database holds. The old rows
            stay where they are.
          </Alert>
        )}
        <div className="flex justify-end gap-2">
          <Button onClick={onClose}>Cancel</Button>
          <Button variant="primary" disabled={isPending} onClick={() => startTransition(save)}>
            {data === "move" ? "Save and move" : "Save and start empty"}
          </Button>
        </div>
      </div>
    </Dialog>
  );
}
