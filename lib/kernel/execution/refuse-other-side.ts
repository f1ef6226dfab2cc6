import { sideHeader, sideIdOf } from "../../foundation/bridge/side-header";
import { executionErrors } from "./errors";
import type { Principal } from "./principal";

/** Tabs share a session, so what was typed for one side must not be saved on the side that another tab has moved to. */
export function refuseOtherSide(headers: Headers, { via, tenant }: Principal): void {
  const shown = headers.get(sideHeader);
  if (via !== "session" || shown === null || shown === sideIdOf(tenant)) return;
  throw executionErrors.SideChanged(
    `Nothing was saved: another tab has switched to ${tenant?.name ?? "the host"}. Switch back there and try again, or reload this page.`,
  );
}
