import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findChromium } from "./find-chromium.js";
import { root } from "./root.js";

const ownFolder = join(root, "node_modules", ".cache", "chromium");
const launcher = join(ownFolder, "launch");

function succeeds(command, args, options = {}) {
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  return spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2], env, ...options }).status === 0;
}

function installWithApt() {
  const prefix = process.getuid?.() === 0 ? ["env"] : ["sudo", "-n"];
  const apt = (...args) => succeeds(prefix[0], [...prefix.slice(1), "apt-get", "-qq", ...args]);
  return apt("update") && apt("install", "-y", "--no-install-recommends", "chromium", "fonts-liberation");
}

/** Anyone may download Debian's packages and unpack them into a folder of their own. */
function unpackFromApt() {
  const [lists, archives, tree] = ["lists", "archives", "tree"].map((name) => join(ownFolder, name));
  for (const folder of [lists, archives]) mkdirSync(join(folder, "partial"), { recursive: true });
  const settings = [
    `Dir::State::lists=${lists}`,
    `Dir::Cache=${ownFolder}`,
    `Dir::Cache::archives=${archives}`,
    "Debug::NoLocking=1",
  ];
  const apt = (...args) => succeeds("apt-get", ["-qq", ...settings.flatMap((each) => ["-o", each]), ...args]);
  // Without --reinstall, a Chromium that is installed but not on PATH would leave nothing to unpack.
  const flags = ["-y", "--download-only", "--reinstall", "--no-install-recommends"];
  if (!apt("update") || !apt("install", ...flags, "chromium", "chromium-common", "fonts-liberation"))
    return false;
  const packages = readdirSync(archives).filter((name) => name.endsWith(".deb"));
  if (!packages.every((name) => succeeds("dpkg-deb", ["-x", join(archives, name), tree]))) return false;
  // Only its own fonts: without the system's rules, Chromium may pick one there that it cannot draw.
  const rules = `<alias><family>monospace</family><prefer><family>Liberation Mono</family></prefer></alias>
<match><edit name="family" mode="append_last"><string>Liberation Sans</string></edit></match>`;
  writeFileSync(
    join(ownFolder, "fonts.conf"),
    `<fontconfig><dir>${tree}/usr/share/fonts</dir><cachedir>${ownFolder}/fonts</cachedir>${rules}</fontconfig>`,
  );
  const script = `#!/bin/sh
here=$(dirname "$0")
for folder in "$here"/tree/lib/*-linux-* "$here"/tree/usr/lib/*-linux-* "$here"/tree/usr/lib/*-linux-*/pulseaudio; do
  LD_LIBRARY_PATH="$folder:$LD_LIBRARY_PATH"
done
export LD_LIBRARY_PATH FONTCONFIG_FILE="$here/fonts.conf"
exec "$here/tree/usr/lib/chromium/chromium" "$@"
`;
  writeFileSync(launcher, script, { mode: 0o755 });
  return true;
}

/** Makes sure that the browser tests will find a Chromium. */
export async function obtainChromium() {
  const { chromium } = await import("@playwright/test");
  if (findChromium() || existsSync(chromium.executablePath())) return;
  if (!existsSync(launcher)) {
    console.error("There is no Chromium on PATH, so one is being obtained…");
    if (installWithApt() && findChromium()) return;
    if (
      succeeds(process.execPath, ["node_modules/@playwright/test/cli.js", "install", "chromium"], {
        timeout: 300_000,
      })
    )
      return;
    if (!unpackFromApt())
      throw new Error("Cannot obtain a Chromium. Install one, and put it on PATH or in PORTICO_CHROMIUM.");
  }
  process.env.PORTICO_CHROMIUM = launcher;
}
