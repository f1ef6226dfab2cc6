import { defineToken, type Token } from "./services";

export interface Email {
  /** Up to 50 addresses. */
  readonly to: string | readonly string[];
  readonly subject: string;
  readonly text: string;
  readonly html?: string;
}

export interface EmailSender {
  /** Whether this tenant, or the host for it, has a mail server. */
  isSetUp(): Promise<boolean>;
  /** Queues the email if, and once, the unit of work commits. Throws if there is no mail server. */
  send(email: Email): Promise<void>;
}

export const emailSender: Token<EmailSender> = defineToken("portico.email-sender");

/**
 * `fetch` for an address that a user gave. It refuses private and loopback addresses, after DNS and each
 * redirect, unless the host allows them. It gives up after 20 s or 5 MB.
 */
export const guardedFetch: Token<(url: string, init?: RequestInit) => Promise<Response>> =
  defineToken("portico.guarded-fetch");

/** The address at which users reach the portal, for links. It has no trailing slash. */
export const publicUrl: Token<string> = defineToken("portico.public-url");

/** The same for the current tenant's users: its own domain, if the host has given it one. It is a scoped service. */
export const tenantUrl: Token<string> = defineToken("portico.tenant-url");
