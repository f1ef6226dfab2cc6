import { createHash } from "node:crypto";
import { z } from "zod";
import { readPackage } from "../../kernel/packages/read-package";
import { parseJsonFile } from "../../sdk/parse-json-file";
import { marketplaceErrors } from "./errors";
import { integrityOf, packagePath, type RegistryAddress, RegistryClient } from "./registry-client";

/** What `npm publish` would send for this tarball. Returns the package's name. */
export async function publishPackage(archive: Buffer, address: RegistryAddress): Promise<string> {
  const { manifest, files, readme } = await readPackage(archive);
  const described = parseJsonFile(
    "package.json",
    files.get("package.json") ?? Buffer.from("{}"),
    z.looseObject({ name: z.string() }),
  );
  const { name } = described;
  const { version } = manifest;
  const fileName = `${name}-${version}.tgz`;
  const dist = {
    integrity: integrityOf(archive),
    shasum: createHash("sha1").update(archive).digest("hex"),
    tarball: `${address.url.replace(/\/$/, "")}/${name}/-/${fileName}`,
  };
  const body = JSON.stringify({
    _id: name,
    name,
    description: manifest.description,
    "dist-tags": { [/^[^+]*-/.test(version) ? "next" : "latest"]: version },
    versions: { [version]: { ...described, _id: `${name}@${version}`, readme: readme ?? "", dist } },
    readme: readme ?? "",
    _attachments: {
      [fileName]: {
        content_type: "application/octet-stream",
        data: archive.toString("base64"),
        length: archive.length,
      },
    },
  });
  const answer = await new RegistryClient(address).json(packagePath(name), {
    method: "PUT",
    body,
    headers: { "content-type": "application/json" },
  });
  if (answer === undefined)
    throw marketplaceErrors.RegistryFailed(
      `The registry answered 404 for ${name}. Check its address, the token and the package's scope.`,
    );
  return name;
}
