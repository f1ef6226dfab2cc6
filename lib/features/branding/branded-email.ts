import type { Email } from "../../sdk/outbound";
import type { Brand } from "./brand-store";

export interface Letter {
  readonly subject: string;
  /** Plain text. */
  readonly paragraphs: readonly string[];
  /** Follows the paragraphs. */
  readonly link?: { readonly label: string; readonly url: string };
}

const defaultAccent = "#3b4fd0";

const escapeHtml = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** One of the portal's own emails, as text and as HTML in a side's look. */
export function brandedEmail(
  { name, logoUrl, accent }: Brand,
  baseUrl: string,
  { subject, paragraphs, link }: Letter,
): Omit<Email, "to"> {
  // Mail programs do not show SVG.
  const logo =
    logoUrl && !logoUrl.endsWith(".svg")
      ? `<img src="${escapeHtml(baseUrl + logoUrl)}" alt="" height="32" style="vertical-align:middle;margin-right:8px">`
      : "";
  const buttonStyle = `display:inline-block;padding:10px 16px;border-radius:6px;text-decoration:none;color:#fff;background:${accent?.light ?? defaultAccent}`;
  const html = [
    '<div style="max-width:480px;margin:0 auto;padding:24px;font:15px/1.5 system-ui,sans-serif">',
    `<p style="font-size:18px;font-weight:600">${logo}${escapeHtml(name)}</p>`,
    ...paragraphs.map((each) => `<p>${escapeHtml(each)}</p>`),
    link
      ? `<p><a href="${escapeHtml(link.url)}" style="${buttonStyle}">${escapeHtml(link.label)}</a></p>`
      : "",
    "</div>",
  ];
  return {
    subject,
    text: `${[...paragraphs, ...(link ? [link.url] : [])].join("\n\n")}\n`,
    html: html.join("\n"),
  };
}
