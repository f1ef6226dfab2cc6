export type Undo = () => unknown;

/** Collects clean-up functions and runs them in reverse order, continuing after errors. */
export class UndoStack {
  private readonly undos: Undo[] = [];

  constructor(private readonly report: (error: unknown) => void) {}

  push(undo: Undo): void {
    this.undos.push(undo);
  }

  async unwind(): Promise<void> {
    for (const undo of this.undos.splice(0).reverse()) {
      try {
        await undo();
      } catch (error) {
        this.report(error);
      }
    }
  }
}
