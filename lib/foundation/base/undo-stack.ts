export type Undo = () => unknown;

/** Collects what has to be taken down, to do that in reverse and on past any error. */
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
