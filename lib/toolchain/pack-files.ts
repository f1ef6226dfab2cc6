import { gzipSync } from "node:zlib";
import { Header, Pax } from "tar";
import type { Files } from "../kernel/packages/extract-archive";

import { digestOf, packageFiles } from "../kernel/packages/read-package";
import { signDigest } from "../kernel/packages/signature";

const blockSize = 512;

/** An npm-style tarball. The same files always give the same bytes. */
export function packFiles(unsigned: Files, privateKey?: string): Buffer {
  const files = new Map(unsigned);
  if (privateKey !== undefined)
    files.set(packageFiles.signature, Buffer.from(signDigest(digestOf(files), privateKey)));
  const blocks: Buffer[] = [];
  for (const name of [...files.keys()].sort()) {
    const content = files.get(name) as Buffer;
    const path = `package/${name}`;
    const header = Buffer.alloc(blockSize);
    const needsPax = new Header({
      path,
      size: content.length,
      mode: 0o644,
      type: "File",
      mtime: new Date("2000-01-01"),
    }).encode(header);
    if (needsPax) blocks.push(new Pax({ path }).encode());
    blocks.push(header, content, Buffer.alloc(-content.length & (blockSize - 1)));
  }
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(blockSize * 2)]));
}
