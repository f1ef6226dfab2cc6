/** One claimant's line in a fair queue. */
export interface Lane {
  readonly key: string;
  /** The most that it may hold at this moment. */
  share(): number;
  /** Called when work has waited noticeably because of what the lane already held. */
  onHeldBack?(): void;
}

const noticeableMs = 100;

/** Call it as a wait begins, and its result as that ends. A short burst is not worth a report. */
export function timeWait(lane: Pick<Lane, "onHeldBack">): () => void {
  const started = Date.now();
  return () => {
    if (Date.now() - started >= noticeableMs) lane.onHeldBack?.();
  };
}
