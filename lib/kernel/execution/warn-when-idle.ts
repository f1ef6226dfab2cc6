import type { Lease } from "../../foundation/data/connection-pool";
import type { Logger } from "../../sdk/context";

const idleMs = 100;

/** Tells an author, once, that a transaction stands open while the code waits for something else. */
export function warnWhenIdle(lease: Lease, log: Logger, cause = "A request"): Lease {
  let timer: NodeJS.Timeout | undefined;
  let queries = 0;
  let isDone = false;
  const finish = (): void => {
    isDone = true;
    clearTimeout(timer);
  };
  const warn = (): void => {
    finish();
    const text = `${cause} waited over ${idleMs} ms for something other than its database, and kept a connection meanwhile. Wrap a call to the outside in context.callOutside().`;
    log.warn("A transaction is held open", { error: new Error(text) });
  };
  return {
    ...lease,
    async inTime(query) {
      queries += 1;
      clearTimeout(timer);
      try {
        return await lease.inTime(query);
      } finally {
        queries -= 1;
        if (queries === 0 && !isDone) timer = setTimeout(warn, idleMs);
      }
    },
    release() {
      finish();
      lease.release();
    },
    abandon() {
      finish();
      lease.abandon();
    },
  };
}
