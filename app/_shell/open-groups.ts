import type { NavigationItem } from "@/lib/features/navigation";

/** What a laptop's window has room for, between the search and the account. */
const fittingRows = 16;

export const groupsCookie = "groups";

/** The cookie lists the groups that the reader has opened as `id`, and those folded as `!id`. */
export function readChoices(cookie = ""): Map<string, boolean> {
  return new Map(
    cookie
      .split(" ")
      .filter(Boolean)
      .map((each) => [each.replace(/^!/, ""), !each.startsWith("!")]),
  );
}

export function writeChoices(choices: ReadonlyMap<string, boolean>): string {
  return [...choices]
    .slice(-50)
    .map(([id, isOpen]) => (isOpen ? id : `!${id}`))
    .join(" ");
}

const holdsActive = ({ isActive, children }: NavigationItem): boolean =>
  isActive || children.some(holdsActive);

/**
 * The reader's choices, but with the current page always in sight. Groups that they have not touched fold from the
 * bottom, where administration is, until the menu fits. That does not depend on the page, so the menu keeps still.
 */
export function findFolded(
  items: readonly NavigationItem[],
  choices: ReadonlyMap<string, boolean>,
): Set<string> {
  const folded = new Set([...choices].filter(([, isOpen]) => !isOpen).map(([id]) => id));
  const rowsOf = (list: readonly NavigationItem[], hidden: ReadonlySet<string>): number =>
    list.reduce((rows, { id, children }) => rows + 1 + (hidden.has(id) ? 0 : rowsOf(children, hidden)), 0);
  const automatic = new Set<string>();
  for (const { id, href } of items.toReversed())
    if (!href && rowsOf(items, automatic) > fittingRows) automatic.add(id);
  for (const id of automatic) if (!choices.has(id)) folded.add(id);
  const reveal = (list: readonly NavigationItem[]): void => {
    for (const item of list.filter(holdsActive)) {
      folded.delete(item.id);
      reveal(item.children);
    }
  };
  reveal(items);
  return folded;
}
