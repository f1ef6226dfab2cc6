import type { ReactNode } from "react";
import type { FieldChange, HistoryEntry } from "../sdk/history";
import { sentenceOf } from "../sdk/sentence-of";
import { Card } from "./card";
import { Time } from "./time";

function Value({ value, tint }: { value: unknown; tint: string }): ReactNode {
  if (value === null || value === undefined) return <span className="text-muted">—</span>;
  return (
    <span className={`rounded px-1 whitespace-pre-wrap wrap-anywhere ${tint}`}>
      {typeof value === "string" ? value || '""' : JSON.stringify(value)}
    </span>
  );
}

/** Old and new values, side by side. */
export function ChangeTable({ changes }: { changes: readonly FieldChange[] }): ReactNode {
  return (
    <table className="w-full table-fixed text-left [&_:is(th,td)]:py-1 [&_:is(th,td)]:pr-3 [&_:is(th,td)]:align-top">
      <thead className="text-xs text-muted">
        <tr>
          {["Field", "Before", "After"].map((heading) => (
            <th key={heading} scope="col" className="font-medium sm:first:w-1/4">
              {heading}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {changes.map((change) => (
          <tr key={change.field} className="border-t">
            <th scope="row" className="font-normal wrap-anywhere">
              {change.field.includes(".") ? change.field : sentenceOf(change.field)}
            </th>
            <td>
              <Value value={change.old} tint="bg-danger/10" />
            </td>
            <td>
              <Value value={change.new} tint="bg-success/10" />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** A row's changes, as `entityHistory` reads them. */
export function HistoryPanel({ entries }: { entries: readonly HistoryEntry[] }): ReactNode {
  return (
    <Card title="History">
      {entries.length === 0 && <p className="text-muted">No changes are on record.</p>}
      <ol className="space-y-4">
        {entries.map(({ id, action, userName, at, changes }) => (
          <li key={id}>
            <p>
              <span className="font-medium">{action}</span>{" "}
              <span className="text-muted">
                {userName ? `by ${userName}` : "automatically"} · <Time value={at} />
              </span>
            </p>
            <ChangeTable changes={changes} />
          </li>
        ))}
      </ol>
    </Card>
  );
}
