/** Takes dependency-cruiser's modules. The files that lie directly in a folder count as one more part of it. */
export function describeFolderCycles(modules) {
  const imports = new Map();
  const isOwn = (path) => /^(app|lib|scripts)\//.test(path);
  for (const { source, dependencies } of modules.filter(({ source }) => isOwn(source))) {
    for (const { resolved } of dependencies.filter(({ resolved }) => isOwn(resolved))) {
      const [from, to] = partsThatDiffer(source, resolved);
      if (from !== to) imports.set(from, (imports.get(from) ?? new Map()).set(to, `${source} → ${resolved}`));
    }
  }
  const reported = new Set();
  return [...imports.keys()].flatMap((start) => {
    const path = reported.has(start) ? undefined : findWayBack(imports, start);
    if (!path) return [];
    for (const { folder } of path) reported.add(folder);
    return `These folders import each other:\n${path.map(({ folder, example }) => `  ${folder}: ${example}`).join("\n")}`;
  });
}

/** The folders of two files, each cut off just below the one that holds both. */
function partsThatDiffer(...files) {
  const [one, other] = files.map((file) => file.split("/").slice(0, -1));
  let shared = 0;
  while (shared < one.length && one[shared] === other[shared]) shared++;
  return [one, other].map((folders) =>
    folders.length > shared ? folders.slice(0, shared + 1).join("/") : `${folders.join("/")}/*`,
  );
}

/** The shortest, if there is one. */
function findWayBack(imports, start) {
  const paths = new Map([[start, []]]);
  for (const [folder, path] of paths) {
    for (const [next, example] of imports.get(folder) ?? []) {
      const longer = [...path, { folder, example }];
      if (next === start) return longer;
      if (!paths.has(next)) paths.set(next, longer);
    }
  }
  return undefined;
}
