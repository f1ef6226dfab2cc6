import { buildAll } from "./set-up.js";

await buildAll();
