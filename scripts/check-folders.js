// dependency-cruiser finds circles among files. This finds them among folders, at every depth.
import { json } from "node:stream/consumers";
import { describeFolderCycles } from "./folder-cycles.js";

const cycles = describeFolderCycles((await json(process.stdin)).modules);
console.log(cycles.length > 0 ? cycles.join("\n\n") : "No folders import each other.");
process.exitCode = cycles.length > 0 ? 1 : 0;
