import { type Column, type SQL, sql } from "drizzle-orm";

const maxLength = 200;

const plainLetterOf = (character: string): string | undefined =>
  /^([a-z])\p{M}*$/iu.exec(character.normalize("NFD"))?.[1]?.toLowerCase();

// The unaccent extension would do this, but not every database has it.
const accented = new Map<string | undefined, string>();
for (let code = 0xc0; code < 0x1f00; code = code === 0x24f ? 0x1e00 : code + 1) {
  const character = String.fromCharCode(code);
  const letter = plainLetterOf(character);
  accented.set(letter, (accented.get(letter) ?? "") + character);
}

function patternOf(character: string): string {
  const letter = plainLetterOf(character);
  if (letter) return `[${letter}${accented.get(letter) ?? ""}][\u0300-\u036f]*`;
  return /[!-/:-@[-`{-~]/.test(character) ? `\\${character}` : character;
}

/** A search condition that ignores case and Latin accents, and takes every sign literally. None for blank text. */
export function containsText(column: Column, text: string | undefined): SQL | undefined {
  const characters = [...(text ?? "").trim().normalize()].slice(0, maxLength);
  return characters.length > 0 ? sql`${column} ~* ${characters.map(patternOf).join("")}` : undefined;
}
