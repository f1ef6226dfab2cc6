interface Node {
  type: string;
  tagName?: string;
  value?: string;
  properties?: Record<string, unknown>;
  children?: Node[];
}

/** A README as sanitised HTML. remark is loaded on first use, since most starts never need it. */
export async function renderReadme(markdown: string): Promise<string> {
  const [{ remark }, gfm, toHtml, sanitise, stringify] = await Promise.all([
    import("remark"),
    import("remark-gfm"),
    import("remark-rehype"),
    import("rehype-sanitize"),
    import("rehype-stringify"),
  ]);
  const processor = remark()
    .use(gfm.default)
    .use(toHtml.default)
    .use(sanitise.default)
    .use(() => fitIntoPage);
  return String(await processor.use(stringify.default).process(markdown));
}

function fitIntoPage(node: Node): void {
  const level = /^h([1-5])$/.exec(node.tagName ?? "")?.[1];
  // The page has its own h1.
  if (level) node.tagName = `h${Number(level) + 1}`;
  // An image would tell another site who reads the page.
  if (node.tagName === "img")
    Object.assign(node, { type: "text", value: String(node.properties?.alt ?? "") });
  if (node.tagName === "a") node.properties = { ...node.properties, rel: "noreferrer nofollow" };
  if (node.tagName === "pre") node.properties = { tabIndex: 0 };
  for (const child of node.children ?? []) fitIntoPage(child);
}
