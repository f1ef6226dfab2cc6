import { buildAll, buildCommand, buildTypes } from "./set-up.js";

const servesProduction = process.argv[2] === "start" && !process.argv.includes("--dev");
await (servesProduction ? buildAll() : process.argv[3] === "new" ? buildTypes() : buildCommand());
await import("../dist/cli.js");
