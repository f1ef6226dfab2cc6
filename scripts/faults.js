import { buildAll, run } from "./set-up.js";

await buildAll();
const env = { FAULT_SEED: String(Date.now() % 1_000_000), ...process.env, FAULT_ALL: "1" };
console.log(`Seed ${env.FAULT_SEED}. Set FAULT_SEED to repeat this run.`);
run(process.execPath, ["node_modules/@playwright/test/cli.js", "test", "faults"], { env, stdio: "inherit" });
