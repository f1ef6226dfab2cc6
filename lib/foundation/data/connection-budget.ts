/** The connections that one piece of work holds, its `asTenant` blocks included. */
export class ConnectionHolder {
  held = 0;
}

const reserveSize = 3;
const maxFirstPerDatabase = 10;

/**
 * Decides who may take a connection, so that work which holds one and needs another never deadlocks.
 * A first connection may come only from the lower half of the budget. Further ones may use the rest,
 * but for a reserve that goes to one holder at a time, which can therefore always finish.
 */
export class ConnectionBudget {
  private inUse = 0;
  private readonly inUseByDatabase = new Map<string, number>();
  private reserveHolder: ConnectionHolder | undefined;

  constructor(private readonly size: number) {}

  tryTake(holder: ConnectionHolder, database: string): boolean {
    const inDatabase = this.inUseByDatabase.get(database) ?? 0;
    if (holder.held === 0) {
      // The cap per database keeps one that hangs from starving the others.
      const cap = Math.min(maxFirstPerDatabase, this.size / 4);
      if (this.inUse >= this.size / 2 || inDatabase >= cap) return false;
    } else if (this.inUse >= this.size - reserveSize) {
      if (this.inUse >= this.size || (this.reserveHolder ?? holder) !== holder) return false;
      this.reserveHolder = holder;
    }
    this.inUse += 1;
    holder.held += 1;
    this.inUseByDatabase.set(database, inDatabase + 1);
    return true;
  }

  giveBack(holder: ConnectionHolder, database: string): void {
    this.inUse -= 1;
    holder.held -= 1;
    const left = (this.inUseByDatabase.get(database) ?? 1) - 1;
    if (left === 0) this.inUseByDatabase.delete(database);
    else this.inUseByDatabase.set(database, left);
    if (this.inUse <= this.size - reserveSize) this.reserveHolder = undefined;
  }
}
