import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { root } from "./root.js";

export function buildTypes() {
  const outDir = join(root, "dist", "types");
  rmSync(outDir, { recursive: true, force: true });
  const { options } = ts.parseJsonConfigFileContent(
    ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile).config,
    ts.sys,
    root,
  );
  const entries = ["sdk", "ui", "testing"].map((name) => join(root, "lib", name, "index.ts"));
  const emit = {
    noEmit: false,
    noCheck: true,
    incremental: false,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: join(root, "lib"),
    outDir,
  };
  const program = ts.createProgram(entries, { ...options, ...emit });
  const isPublic = (file) =>
    /\/lib\/(sdk|ui|testing)\/(?!harness|test-server|create-caller)/.test(file.fileName) &&
    !file.isDeclarationFile;
  for (const file of program.getSourceFiles().filter(isPublic)) program.emit(file);

  // With extensions, the declarations also resolve for projects that follow Node's rules.
  for (const name of readdirSync(outDir, { recursive: true }).filter((each) => each.endsWith(".d.ts"))) {
    const file = join(outDir, name);
    const withExtension = (whole, lead, path) => {
      if (!existsSync(join(dirname(file), `${path}.d.ts`)))
        throw new Error(`The public ${name} refers to ${path}, which is not public.`);
      return whole.replace(`${lead}${path}`, `${lead}${path}.js`);
    };
    writeFileSync(file, readFileSync(file, "utf8").replace(/(from "|import\(")(\.[^"]+)"/g, withExtension));
  }
}
