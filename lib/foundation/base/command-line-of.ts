import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

/**
 * A live process's command line; empty for one that has ended, a zombie included.
 * A process id alone proves nothing after a crash, because ids are used again.
 */
export function commandLineOf(pid: number): string {
  try {
    if (process.platform === "linux")
      return readFileSync(`/proc/${pid}/cmdline`, "utf8").replaceAll("\0", " ");
    if (process.platform === "win32") return process.kill(pid, 0) ? "running" : "";
    return execFileSync("ps", ["-p", String(pid), "-o", "command="], { encoding: "utf8" });
  } catch {
    return "";
  }
}
