import { sha256 } from "../../foundation/base/sha256";
import { PorticoError } from "../../sdk/portico-error";

export const maxLogoBytes = 256 * 1024;

/** By extension. A file's own name and type are whatever its sender says, so only its first bytes count. */
const formats = {
  png: { type: "image/png", start: /^\x89PNG\r\n/ },
  jpg: { type: "image/jpeg", start: /^\xff\xd8\xff/ },
  gif: { type: "image/gif", start: /^GIF8[79]a/ },
  webp: { type: "image/webp", start: /^RIFF.{4}WEBP/s },
  svg: {
    type: "image/svg+xml",
    start: /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*(<[?!].*)?<svg\s[^>]*xmlns\s*=/s,
  },
};

export const logoPath = "/_brand/";

export function logoFileOf(logo: Buffer): string {
  const start = logo.toString("latin1", 0, 4096);
  // An SVG may have been saved as UTF-16.
  const found = Object.entries(formats).find(([name, format]) =>
    format.start.test(name === "svg" ? start.replaceAll("\0", "") : start),
  );
  if (!found)
    throw PorticoError.field(
      "file",
      "This is not a PNG, JPEG, GIF, WebP or SVG image. Save it as one of those.",
    );
  return `${sha256(logo).slice(0, 32)}.${found[0]}`;
}

export function logoResponse(file: string, logo: Buffer): Response {
  const headers = {
    "content-type": formats[file.split(".")[1] as keyof typeof formats].type,
    "cache-control": "public, max-age=31536000, immutable",
    // An SVG that is opened by itself is a page. This one runs no script, loads nothing, and has no origin.
    "content-security-policy": "default-src 'none'; img-src data:; style-src 'unsafe-inline'; sandbox",
  };
  return new Response(new Uint8Array(logo), { headers });
}
