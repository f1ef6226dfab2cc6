import { type Command, Option } from "commander";
import { loadConfig } from "../../foundation/config/load-config";
import { print } from "./output";

export function addStartCommand(program: Command): void {
  program
    .command("start")
    .description("run the portal until it is stopped")
    .addOption(new Option("--dev").hideHelp())
    .action(async ({ dev: isDev = false }: { dev?: boolean }, command: Command) => {
      Object.assign(process.env, {
        NODE_ENV: isDev ? "development" : "production",
        NEXT_TELEMETRY_DISABLED: "1",
      });
      // npm passes Ctrl-C on as well, so a second signal must not cut the first short.
      const stopWanted = new Promise((resolve) => {
        for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, resolve);
      });
      const config = await loadConfig(process.cwd(), process.env);
      const [{ captureConsole, createLogger }, { serve }] = await Promise.all([
        import("../../foundation/base/logger"),
        import("../server/serve"),
      ]);
      const log = createLogger(config.logLevel);
      // A module's stray promise or timer must not take the portal down.
      process.on("unhandledRejection", (error) =>
        log.error("A promise was rejected and nothing handled it", { error }),
      );
      process.on("uncaughtException", (error) =>
        log.error("An error was thrown and nothing caught it", { error }),
      );

      const email = config.adminEmail;
      let signIn = `Sign in as ${email}. If the password is lost, run "portico user reset-password ${email}".`;
      const onFirstAdministrator = (password: string): void => {
        print(
          command,
          { email, password },
          `First administrator\n  Email:    ${email}\n  Password: ${password}\nThe password is shown only this once.\n`,
        );
        signIn = "Sign in as the administrator above.";
      };
      const stopping = new AbortController();
      void stopWanted.then(() => stopping.abort());
      const server = await serve({ config, log, isDev, onFirstAdministrator, signal: stopping.signal });
      print(command, { url: server.url }, `Portico is ready at ${server.url}\n${signIn}`);
      if (!isDev) captureConsole(log);
      await stopWanted;
      await server.stop();
    });
}
