"use client";

import { type ReactNode, useState, useSyncExternalStore } from "react";
import { twMerge } from "tailwind-merge";

export interface TimeChartProps {
  label: string;
  stepHours: number;
  /** Oldest first. `failed` is drawn on top of `value`. */
  points: readonly { at: Date; value: number; failed?: number }[];
  isDanger?: boolean;
}

const subscribe = () => () => {};
const count = (value: number): string => value.toLocaleString("en");

/** The next of 1, 2, 5, 10, 20 and so on. */
function roundUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, value)));
  return power * ([1, 2, 5].find((step) => step * power >= value) ?? 10);
}

/** Columns over time, with their total. Pointing at one shows its own figure, and a screen reader gets a table. */
export function TimeChart({ label, stepHours, points, isDanger }: TimeChartProps): ReactNode {
  const [pointed, setPointed] = useState<number>();
  const isLocal = useSyncExternalStore(
    subscribe,
    () => stepHours < 24,
    () => false,
  );
  const format = (at: Date | undefined): string =>
    at?.toLocaleString("en-GB", {
      timeZone: isLocal ? undefined : "UTC",
      ...(stepHours > 1 && { day: "numeric", month: "short" }),
      ...(stepHours < 24 && { hour: "2-digit", minute: "2-digit" }),
    }) ?? "";
  const top = roundUp(Math.max(...points.map(({ value, failed = 0 }) => value + failed)));
  const shown = pointed === undefined ? points : points.slice(pointed, pointed + 1);
  const total = shown.reduce((sum, { value }) => sum + value, 0);
  const failedTotal = shown.reduce((sum, { failed = 0 }) => sum + failed, 0);
  const heightOf = (value: number): string => (value > 0 ? `max(2px, ${(100 * value) / top}%)` : "0");
  return (
    <figure className="min-w-0">
      <figcaption>
        <span className="text-muted">
          {label}
          {pointed !== undefined && `, from ${format(points[pointed]?.at)}`}
        </span>
        <span className="mt-0.5 block text-2xl font-semibold tabular-nums">
          {count(total)}
          {failedTotal > 0 && (
            <span className="ml-2 text-sm font-normal text-danger">and {count(failedTotal)} failed</span>
          )}
        </span>
      </figcaption>
      <div aria-hidden className="text-xs text-muted tabular-nums">
        <div className="text-right">{count(top)}</div>
        <div
          className="flex h-20 border-y [border-top-style:dashed]"
          onPointerLeave={() => setPointed(undefined)}
        >
          {points.map(({ at, value, failed = 0 }, index) => (
            <div
              key={at.getTime()}
              onPointerEnter={() => setPointed(index)}
              className="flex flex-1 flex-col justify-end px-px hover:bg-subtle"
            >
              <div className="bg-danger" style={{ height: heightOf(failed) }} />
              <div
                className={twMerge("bg-accent", isDanger && "bg-danger")}
                style={{ height: heightOf(value) }}
              />
            </div>
          ))}
        </div>
        <div className="mt-1 flex justify-between">
          <span>{format(points[0]?.at)}</span>
          <span>{format(points[points.length >> 1]?.at)}</span>
          <span>Now</span>
        </div>
      </div>
      <div className="sr-only">
        <table aria-label={`${label} over time`}>
          <tbody>
            {points
              .filter(({ value, failed }) => value || failed)
              .map(({ at, value, failed }) => (
                <tr key={at.getTime()}>
                  <th scope="row">{format(at)}</th>
                  <td>{count(value) + (failed ? `, and ${count(failed)} failed` : "")}</td>
                </tr>
              ))}
          </tbody>
        </table>
      </div>
    </figure>
  );
}
