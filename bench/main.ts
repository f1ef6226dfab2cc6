import { cpus } from "node:os";
import { lifecycle, updates } from "./changes";
import { neighbours } from "./neighbours";
import { page } from "./page";
import { createRig } from "./rig";
import { audit, scale } from "./scale";
import { throughput } from "./throughput";

const parts = { throughput, page, lifecycle, updates, audit, scale, neighbours };
const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !(name in parts));
if (unknown) throw new Error(`There is no part "${unknown}". Choose from: ${Object.keys(parts).join(", ")}.`);

console.log(
  `Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}\n\n| Work | Result |\n| --- | --- |`,
);
const rig = await createRig();
try {
  for (const [name, part] of Object.entries(parts)) {
    if (wanted.length > 0 && !wanted.includes(name)) continue;
    await part(rig, (work, result) => console.log(`| ${work} | ${result} |`));
    await rig.stopPortals();
  }
} finally {
  await rig.stop();
}
