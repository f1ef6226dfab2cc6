import { writeFile } from "node:fs/promises";
import type { Command } from "commander";
import { errorCode } from "../../foundation/base/describe-error";
import { generateSigningKey } from "../../kernel/packages/signature";
import { audited } from "./audited";
import { commandErrors } from "./errors";
import { print, table } from "./output";
import { typedPath } from "./typed-path";
import { withPortal } from "./with-portal";

export function addPublisherCommands(publisher: Command): void {
  publisher
    .command("keygen <file>")
    .description("write a private Ed25519 key for signing packages, and print its public key")
    .action(async (file: string, _: object, command: Command) => {
      const { privateKey, publicKey } = generateSigningKey();
      await writeFile(typedPath(file), privateKey, { flag: "wx", mode: 0o600 }).catch((error: unknown) => {
        throw errorCode(error) === "EEXIST" ? commandErrors.FileExists({ file }) : error;
      });
      print(
        command,
        { file, publicKey },
        `Wrote ${file}. Keep it secret. Administrators trust you by this public key:\n${publicKey}`,
      );
    });
  publisher
    .command("list")
    .description("list the trusted publishers")
    .action((_: object, command: Command) =>
      withPortal(async ({ marketplace }) => {
        const rows = await marketplace.publishers.list();
        print(
          command,
          rows,
          rows.length > 0
            ? table(
                ["NAME", "KEY"],
                rows.map(({ name, key }) => [name, key]),
              )
            : "No publisher is trusted.",
        );
      }),
    );
  publisher
    .command("trust <name> <public-key>")
    .description("accept packages signed with this key without further consent")
    .action((name: string, key: string, _: object, command: Command) =>
      withPortal(async ({ db, marketplace }) => {
        await audited(db, "trustPublisher", { name, key }, () => marketplace.publishers.trust({ name, key }));
        print(command, { name, key }, `${name} is trusted.`);
      }),
    );
  publisher
    .command("distrust <public-key>")
    .description("stop trusting a key; what is installed stays")
    .action((key: string, _: object, command: Command) =>
      withPortal(async ({ db, marketplace }) => {
        await audited(db, "distrustPublisher", { key }, () => marketplace.publishers.distrust(key));
        print(command, { key }, "That key is no longer trusted.");
      }),
    );
}
