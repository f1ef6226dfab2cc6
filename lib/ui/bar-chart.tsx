import type { ReactNode } from "react";

export interface BarChartProps {
  label: string;
  bars: readonly { label: string; value: number }[];
}

/** Horizontal bars with their figures. It is a table, so a screen reader gets the same. */
export function BarChart({ label, bars }: BarChartProps): ReactNode {
  const longest = Math.max(1, ...bars.map(({ value }) => value));
  return (
    <table aria-label={label} className="w-full">
      <tbody>
        {bars.map((bar) => (
          <tr key={bar.label}>
            <th scope="row" className="py-1 pr-3 text-left font-normal whitespace-nowrap text-muted">
              {bar.label}
            </th>
            <td className="w-full" aria-hidden>
              <div className="h-2.5 rounded-sm bg-subtle">
                <div
                  className="h-full rounded-sm bg-accent"
                  style={{ width: `${(100 * bar.value) / longest}%` }}
                />
              </div>
            </td>
            <td className="pl-3 text-right tabular-nums">{bar.value.toLocaleString("en")}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
