import { sideHeader, sideIdOf } from "../../foundation/bridge/side-header";
import { executionErrors } from "./errors";
import type { Principal } from "./principal";

/** Tabs share a session. Rejects a write from a tab that shows one side after another tab has switched sides. */
export function refuseOtherSide(headers: Headers, { via, tenant }: Principal): void {
  const shown = headers.get(sideHeader);
  if (via !== "session" || shown === null || shown === sideIdOf(tenant)) return;
  throw executionErrors.SideChanged(
    `Nothing was saved: another tab has switched to ${tenant?.name ?? "the host"}. Switch back there and try again, or reload this page.`,
  );
}
