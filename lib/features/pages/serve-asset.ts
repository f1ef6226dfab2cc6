import { wrapClientBundle } from "../../foundation/bridge/bundle-protocol";
import type { Generation } from "../../kernel/loader/generation";
import { type Asset, assetOf } from "../../kernel/loader/module-instance";
import type { PackageStore } from "../../kernel/packages/package-store";
import { packageFiles } from "../../kernel/packages/read-package";

/** Serves a module's script or styles. A tab opened before an update still finds those of its version. */
export async function serveAsset(
  path: string,
  generation: Generation,
  packages: PackageStore,
): Promise<Response> {
  const [, id = "", version = ""] = /^\/_modules\/([a-z0-9-]+)\/((?:[\w.-]|%2B)+)\/[^/]+$/.exec(path) ?? [];
  const running = generation.modules.get(id);
  const isWanted = (asset: Asset | undefined): boolean => asset?.url === path;
  const asset =
    [running?.client, running?.styles].find(isWanted) ??
    (await storedAssets(packages, id, decodeURIComponent(version))).find(isWanted);
  if (!asset) return new Response("Not found", { status: 404 });
  const isScript = path.endsWith(".js");
  return new Response(isScript ? wrapClientBundle(asset.content) : asset.content, {
    headers: {
      "content-type": `text/${isScript ? "javascript" : "css"}; charset=utf-8`,
      "cache-control": "public, max-age=31536000, immutable",
    },
  });
}

async function storedAssets(
  packages: PackageStore,
  id: string,
  version: string,
): Promise<(Asset | undefined)[]> {
  if ((await packages.find(id, version))?.outcome !== "ran") return [];
  const { manifest, files } = await packages.open(id, version);
  return [
    assetOf(manifest, files.get(packageFiles.client)?.toString(), "js"),
    assetOf(manifest, files.get(packageFiles.styles)?.toString(), "css"),
  ];
}
