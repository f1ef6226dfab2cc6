import { format, stripVTControlCharacters } from "node:util";
import { pino } from "pino";
import type { Logger, LogMethod } from "../../sdk/context";
import { describeError, errorCode, unwrapError } from "./describe-error";

import { mapStack } from "./map-stack";

export interface PortalLogger extends Logger {
  child(bindings: Record<string, unknown>): PortalLogger;
}

export type LogLevel = "info" | "warn" | "error" | "silent";

/** JSON lines on standard error, which leaves standard output to the commands. */
export function createLogger(
  level: LogLevel,
  destination: pino.DestinationStream = process.stderr,
): PortalLogger {
  const root = pino(
    {
      level,
      base: null,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { error: serializeError },
    },
    destination,
  );
  const bind = (bindings: Record<string, unknown>): PortalLogger => {
    const at =
      (method: "info" | "warn" | "error"): LogMethod =>
      (message, details) =>
        root[method]({ ...bindings, ...details }, "%s", message);
    return {
      info: at("info"),
      warn: at("warn"),
      error: at("error"),
      child: (more) => bind({ ...bindings, ...more }),
    };
  };
  return bind({});
}

/** Next reports through the console. This makes those lines JSON too, without the rows that a driver's error carries. */
export function captureConsole(log: Logger): void {
  for (const method of ["warn", "error"] as const) {
    console[method] = (...parts: unknown[]) => {
      try {
        const message = stripVTControlCharacters(format(...parts.filter((part) => !(part instanceof Error))));
        log[method](message, { error: parts.find((part) => part instanceof Error) });
      } catch {
        // Next's own handler of uncaught errors comes through here, and a throw in that ends the process.
        log[method](parts.map(describeError).join(" "));
      }
    };
  }
}

// Only these fields: a driver's error also carries the query's parameters and the failing row.
function serializeError(thrown: unknown): Record<string, unknown> {
  return { message: describeError(thrown), code: errorCode(thrown), stack: stackOf(thrown) };
}

/** The handler of uncaught errors logs through this, so a throw here would end the process. */
function stackOf(thrown: unknown): string | undefined {
  try {
    const error = unwrapError(thrown);
    return error instanceof Error ? mapStack(error.stack ?? "") : undefined;
  } catch {
    return undefined;
  }
}
