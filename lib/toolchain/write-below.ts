import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";

export async function writeBelow(folder: string, name: string, content: string | Buffer): Promise<void> {
  await mkdir(dirname(join(folder, name)), { recursive: true });
  await writeFile(join(folder, name), content);
}
