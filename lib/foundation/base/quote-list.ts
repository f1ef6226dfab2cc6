const conjunction = new Intl.ListFormat("en-GB");

/** `"a", "b" and "c"` */
export function quoteList(names: Iterable<string>): string {
  return conjunction.format([...names].map((name) => `"${name}"`));
}
