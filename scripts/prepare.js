// npm runs this before it packs the portal, or installs it from git. It also runs it where there is nothing
// to do: at an install in the checkout, and for a module that links to a portal which is already built.
import { existsSync, realpathSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = realpathSync(fileURLToPath(new URL("..", import.meta.url)));
const { npm_command: command, INIT_CWD: typedIn = root } = process.env;
const isOwnInstall = command !== "pack" && command !== "publish" && realpathSync(typedIn).startsWith(root);

if (!isOwnInstall && existsSync(`${root}/app`)) await (await import("./set-up.js")).buildAll();
