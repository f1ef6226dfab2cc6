import { unstable_isUnrecognizedActionError, unstable_rethrow } from "next/navigation";
import type { ActionResult } from "../sdk/action";

/** A request that never got an answer becomes a failure like any other, so that a form keeps what was typed. */
export async function callAction<Output>(
  call: () => Promise<ActionResult<Output>>,
): Promise<ActionResult<Output>> {
  try {
    return await call();
  } catch (error) {
    unstable_rethrow(error);
    const message = unstable_isUnrecognizedActionError(error)
      ? "The portal has been upgraded since this page was opened. Copy what you typed, and reload."
      : "The portal did not answer, or the form is over the limit of 1 MB. Check your connection and try again.";
    return { ok: false, code: "NoAnswer", message, fields: {}, values: {} };
  }
}
