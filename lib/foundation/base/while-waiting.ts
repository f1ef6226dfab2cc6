/** Calls `report` every few seconds until `work` has ended, so that a long wait is never silent. */
export async function whileWaiting<T>(
  work: Promise<T>,
  report: (seconds: number) => unknown,
  everyMs = 5000,
): Promise<T> {
  const started = Date.now();
  const timer = setInterval(() => report(Math.round((Date.now() - started) / 1000)), everyMs).unref();
  try {
    return await work;
  } finally {
    clearInterval(timer);
  }
}
