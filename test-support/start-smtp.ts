import { once } from "node:events";
import { SMTPServer } from "smtp-server";

/** A real SMTP server that takes the password "right", and whichever tokens `isToken` accepts. */
export async function startSmtp(isToken = (_token: string) => false) {
  const received: { to: string[]; text: string }[] = [];
  const server = new SMTPServer({
    authMethods: ["PLAIN", "XOAUTH2"],
    allowInsecureAuth: true,
    disabledCommands: ["STARTTLS"],
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth: ({ password, accessToken, username }, _session, done) =>
      password === "right" || isToken(accessToken)
        ? done(null, { user: username })
        : done(new Error("Those credentials are no good")),
    async onData(stream, { envelope }, done) {
      const raw = Buffer.concat(await stream.toArray()).toString();
      received.push({
        to: envelope.rcptTo.map(({ address }) => address),
        text: raw.replace(/=\r\n/g, "").replaceAll("=3D", "="),
      });
      done(null, "Queued as 42");
    },
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.server.address();
  return {
    received,
    settings: {
      host: "127.0.0.1",
      port,
      security: "None",
      from: "Portal <portal@example.com>",
      user: "portal",
    },
    close: () => server.close(),
  };
}
