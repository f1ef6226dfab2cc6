import { existsSync } from "node:fs";
import { isBuiltin } from "node:module";
import { basename, join } from "node:path";
import type { OnLoadResult, Plugin } from "esbuild";
import { memoise } from "../foundation/base/memoise";
import { portalRoot } from "../foundation/base/portal-package";
import { bridgeImport, clientImports, serverImports } from "../foundation/bridge/bundle-protocol";
import { directiveOf, exportsOf, loaderOf, readSource, relativeName, sourcePattern } from "./source-files";

export type BundleSide = "server" | "client";

/** Imports a "use server" file itself, rather than the stubs that stand for it. */
export const realSuffix = "?real";

const supplied: Record<BundleSide, readonly string[]> = { server: serverImports, client: clientImports };

// A second copy of one of these would not work with the portal's own.
const portalPackages =
  /^(next|next-auth|react|react-dom|drizzle-orm|portico-portal|@tanstack\/react-query)(\/|$)/;

function importProblem(name: string, side: BundleSide): string | undefined {
  const isServerCode = isBuiltin(name) || (supplied.server.includes(name) && name !== "zod");
  if (side === "client" && isServerCode) {
    return `"${name}" is server code, and a "use client" file leads to it. Move that code to a server component, or to a file of actions that starts with "use server", or use "import type".`;
  }
  if (side === "server" && supplied.client.includes(name)) {
    return `"${name}" works in client components only. Start the file that uses it with "use client".`;
  }
  if (!portalPackages.test(name)) return undefined;
  return `The portal does not supply "${name}". On the ${side} it supplies ${supplied[side].join(", ")}. Other packages are bundled from your node_modules.`;
}

const publicExports = memoise(2, async (name: string): Promise<string> => {
  const file = join(portalRoot, "dist", `${basename(name)}.js`);
  return (await exportsOf(file, await readSource(file))).join(", ");
});

function findMistake(source: string, side: BundleSide): { text: string; line: number } | undefined {
  const at = (index: number, text: string) => ({ text, line: source.slice(0, index).split("\n").length });
  const inline = /^[ \t]+["']use server["']/m.exec(source);
  if (inline)
    return at(
      inline.index,
      'An inline "use server" cannot name its permission. Export a defineAction() from a file that starts with "use server".',
    );
  const hook =
    /^import\s[^;]*?\b(use(?:State|Effect|LayoutEffect|Reducer|Ref|Context|Transition|ActionState))\b[^;]*?from\s*["']react["']/m.exec(
      source,
    );
  return side === "server" && hook
    ? at(hook.index, `${hook[1]} works in client components only. Start this file with "use client".`)
    : undefined;
}

/** Keeps the portal's packages out of a bundle, and puts stubs where code crosses between server and client. */
export function boundaryPlugin(folder: string, side: BundleSide, islands: Map<string, string[]>): Plugin {
  async function stubsFor(path: string, source: string, kind: "island" | "action"): Promise<OnLoadResult> {
    const names = await exportsOf(path, source);
    if (kind === "island") islands.set(path, names);
    const lines = names.map(
      (name, index) =>
        `const stub${index} = ${kind}(${JSON.stringify(`${relativeName(folder, path)}#${name}`)}); export { stub${index} as ${name} };`,
    );
    return { contents: [`import { ${kind} } from "${bridgeImport}";`, ...lines].join("\n"), loader: "js" };
  }

  return {
    name: "portico",
    setup(build) {
      build.onLoad({ filter: /./, namespace: "portal" }, async ({ path }) => ({
        contents: `export { ${await publicExports(path)} } from "${path}";`,
      }));
      build.onResolve({ filter: /^[^./]/ }, ({ path, namespace }) => {
        // Resolve to a virtual file that lists the exports, so that a misspelt import fails the build.
        if (
          /^portico-portal\/(sdk|ui)$/.test(path) &&
          supplied[side].includes(path) &&
          namespace !== "portal"
        )
          return { path, namespace: "portal" };
        if (path === bridgeImport || supplied[side].includes(path)) return { path, external: true };
        const bundled = /^portico-portal\/contracts\/([a-z-]+)$/.exec(path)?.[1];
        const contracts = bundled && join(portalRoot, "modules", bundled, "src", "contracts.ts");
        if (contracts && existsSync(contracts)) return { path: contracts };
        const text = importProblem(path, side);
        return text ? { errors: [{ text }] } : undefined;
      });
      build.onLoad({ filter: sourcePattern }, async ({ path, suffix }) => {
        const source = await readSource(path);
        const directive = directiveOf(source);
        if (directive === "client" && side === "server") return stubsFor(path, source, "island");
        if (directive === "server" && suffix !== realSuffix) return stubsFor(path, source, "action");
        const mistake = path.includes("node_modules") ? undefined : findMistake(source, side);
        if (!mistake) return { contents: source, loader: loaderOf(path) };
        return {
          errors: [
            { text: mistake.text, location: { file: relativeName(folder, path), line: mistake.line } },
          ],
        };
      });
    },
  };
}
