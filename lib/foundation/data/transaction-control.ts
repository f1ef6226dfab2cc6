/** The server takes one statement at a time, so its first words tell whether it would end the transaction. */
export function transactionControlOf(text: string): "commit" | "abort" | "to-savepoint" | undefined {
  const words = wordsOf(text);
  const first = words.next().value;
  if (first === "commit" || first === "end") return "commit";
  if (first === "prepare") return words.next().value === "transaction" ? "abort" : undefined;
  if (first === "rollback")
    return [words.next().value, words.next().value].includes("to") ? "to-savepoint" : "abort";
  return first === "abort" ? "abort" : undefined;
}

/** In lower case, without comments, which may nest. */
function* wordsOf(text: string): Generator<string, undefined> {
  let depth = 0;
  for (let at = 0; at < text.length; ) {
    const pattern = depth > 0 ? inComment : outsideComment;
    pattern.lastIndex = at;
    const token = pattern.exec(text)?.[0];
    if (token === undefined) return;
    at = pattern.lastIndex;
    if (token === "/*") depth += 1;
    else if (token === "*/") depth -= 1;
    else if (!token.startsWith("--")) yield token.toLowerCase();
  }
}

const inComment = /\/\*|\*\//g;
const outsideComment = /\/\*|--[^\r\n]*|\w+/g;
