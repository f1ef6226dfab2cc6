const minPartLength = 8;
const maxSpeltLength = 400;

const literally = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** Matches a secret as services commonly write it back: escaped for a URL, JSON or HTML, in base64, or its key part alone. */
export function echoesOf(secret: string): RegExp {
  const parts = [secret, ...partsOf(secret).filter(({ length }) => length >= minPartLength)];
  return new RegExp([...parts.map(spellingsOf), ...parts.flatMap(base64Of).map(literally)].join("|"), "gi");
}

/** The token of `Bearer <token>`, and what may be the token in an address. */
function partsOf(secret: string): string[] {
  if (!/^https?:/.test(secret) || !URL.canParse(secret)) return /^\w+ (\S+)$/.exec(secret)?.slice(1) ?? [];
  const { pathname, searchParams } = new URL(secret);
  return [...searchParams.values(), ...pathname.split("/").filter((segment) => /\d/.test(segment))];
}

function spellingsOf(text: string): string {
  if (text.length > maxSpeltLength)
    return [text, encodeURIComponent(text), JSON.stringify(text).slice(1, -1)].map(literally).join("|");
  return [...text]
    .map((character) => {
      if (/[a-z\d]/i.test(character)) return character;
      const hex = (code: number, digits: number): string => code.toString(16).padStart(digits, "0");
      const forms = [
        [...Buffer.from(character)].map((byte) => `%${hex(byte, 2)}`).join(""),
        character
          .split("")
          .map((unit) => `\\u${hex(unit.charCodeAt(0), 4)}`)
          .join(""),
        JSON.stringify(character).slice(1, -1),
        `\\${character}`,
        character === " " ? "+" : character,
        character,
      ];
      return `(?:&#?\\w{2,6};|${[...new Set(forms)].map(literally).join("|")})`;
    })
    .join("");
}

/** Within a longer text it can begin at any of three offsets, and shares its outer characters with its neighbours. */
function base64Of(text: string): string[] {
  const bytes = Buffer.from(text);
  const cores = [0, 1, 2].map((skip) =>
    bytes.subarray(skip, bytes.length - ((bytes.length - skip) % 3)).toString("base64"),
  );
  return cores.filter(({ length }) => length >= minPartLength);
}
