import { buildAll, buildCommand } from "./set-up.js";

const servesProduction = process.argv[2] === "start" && !process.argv.includes("--dev");
await (servesProduction ? buildAll() : buildCommand());
await import("../dist/cli.js");
