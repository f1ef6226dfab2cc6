import { isIP } from "node:net";
import { z } from "zod";
import { describeError, errorCode } from "../../foundation/base/describe-error";
import { sha256 } from "../../foundation/base/sha256";
import type { Email } from "../../sdk/outbound";
import { PorticoError } from "../../sdk/portico-error";
import type { OutboundClient } from "../outbound";
import type { EmailSettings } from "./email-settings";
import { emailErrors } from "./errors";

const tokenSchema = z.object({ access_token: z.string(), expires_in: z.coerce.number().default(300) });
const renewEarlySeconds = 60;
const timeoutMs = 20_000;

export class SmtpClient {
  private readonly tokens = new Map<string, { value: string; renewAt: number }>();

  /** Returns the server's answer. A failure has that too, with any secret taken out. */
  async send(
    settings: EmailSettings,
    client: OutboundClient,
    email: Email,
    messageId?: string,
  ): Promise<string> {
    const { host = "", port, security, from, authentication, user, password, clientSecret } = settings;
    const key = sha256(JSON.stringify(settings));
    let accessToken: string | undefined;
    try {
      const address = await client.guard.admit(host);
      accessToken = authentication === "OAuth2" ? await this.accessToken(key, settings, client) : undefined;
      const { createTransport } = await import("nodemailer");
      const transport = createTransport({
        host: address,
        port,
        secure: security === "TLS",
        requireTLS: security === "STARTTLS",
        ignoreTLS: security === "None",
        tls: { servername: isIP(host) ? undefined : host },
        auth: accessToken
          ? { type: "OAuth2", user, accessToken }
          : authentication === "Password"
            ? { user, pass: password }
            : undefined,
        connectionTimeout: timeoutMs,
        greetingTimeout: timeoutMs,
        socketTimeout: timeoutMs,
        disableFileAccess: true,
        disableUrlAccess: true,
      });
      const to = [email.to].flat().map((each) => ({ name: "", address: each }));
      return (
        await transport.sendMail({
          from,
          to,
          subject: email.subject,
          text: email.text,
          html: email.html,
          messageId,
        })
      ).response;
    } catch (error) {
      // The token may have been revoked before its time.
      if (errorCode(error) === "EAUTH") this.tokens.delete(key);
      const secrets = [password, clientSecret, accessToken].filter((each): each is string => Boolean(each));
      const message = secrets.reduce(
        (text, secret) => text.replaceAll(secret, "••••••"),
        describeError(error),
      );
      throw emailErrors.EmailFailed(
        PorticoError.is(error) ? message : `${host}:${port} did not take the email: ${message}`,
      );
    }
  }

  /** The client credentials grant, as Microsoft 365 has it. */
  private async accessToken(
    key: string,
    { tokenUrl = "", clientId = "", clientSecret = "", scope }: EmailSettings,
    client: OutboundClient,
  ): Promise<string> {
    const known = this.tokens.get(key);
    if (known && known.renewAt > Date.now()) return known.value;
    const body = new URLSearchParams({
      grant_type: "client_credentials",
      client_id: clientId,
      client_secret: clientSecret,
      ...(scope && { scope }),
    });
    const response = await client.fetch(tokenUrl, { method: "POST", body, redirect: "error" });
    const answer = await response.json().catch(() => ({}));
    const token = tokenSchema.safeParse(answer);
    if (!token.success) {
      const reason = String(answer?.error_description ?? answer?.error ?? "no access token").slice(0, 500);
      throw emailErrors.EmailFailed(`The token URL answered ${response.status}: ${reason}`);
    }
    this.tokens.set(key, {
      value: token.data.access_token,
      renewAt: Date.now() + (token.data.expires_in - renewEarlySeconds) * 1000,
    });
    return token.data.access_token;
  }
}
