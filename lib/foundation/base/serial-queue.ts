/** Runs tasks one at a time, in the order given. */
export class SerialQueue {
  private tail: Promise<unknown> = Promise.resolve();

  run<T>(task: () => Promise<T>): Promise<T> {
    const result = this.tail.then(task);
    this.tail = result.then(ignore, ignore);
    return result;
  }

  /** Settles once everything queued so far has. */
  async idle(): Promise<void> {
    await this.tail;
  }
}

function ignore(): void {}
