const rule = (name, comment, from, to) => ({ name, comment, severity: "error", from, to });
const publicSurface = "^lib/(sdk|ui|testing)/index\\.ts$";
const featureIndex = "^lib/features/[^/]+/index\\.ts$";

/** From the top down. The kit stands beside them, on the SDK alone. */
const layers = ["testing", "host", "toolchain", "features", "kernel", "foundation", "sdk"];

module.exports = {
  forbidden: [
    rule("no-cycle", "Imports run one way.", {}, { circular: true }),
    rule("resolvable", "Every import resolves.", {}, { couldNotResolve: true }),
    ...layers.map((layer, index) =>
      rule(
        `${layer}-imports-downward`,
        "A layer imports only itself and those below it.",
        { path: `^lib/${layer}/` },
        { path: "^(lib|app|modules)/", pathNot: `^lib/(${layers.slice(index).join("|")})/` },
      ),
    ),
    rule(
      "lib-has-only-layers",
      "A new folder in lib would escape these rules.",
      { path: "^lib/", pathNot: `^lib/(${layers.join("|")}|ui)/` },
      {},
    ),
    rule(
      "bridge-stands-alone",
      "The app imports it, so it must bring no runtime along.",
      { path: "^lib/foundation/bridge/" },
      { path: "^lib/", pathNot: "^lib/(foundation/bridge|sdk)/", dependencyTypesNot: ["type-only"] },
    ),
    rule(
      "product-needs-no-tooling",
      "The package ships without these folders.",
      { path: "^(app|lib|modules)/" },
      { path: "^(test-support|scripts|e2e|bench)/" },
    ),
    rule(
      "feature-has-one-door",
      "A feature is entered by its index.ts.",
      { pathNot: "^lib/features/" },
      { path: "^lib/features/", pathNot: featureIndex },
    ),
    rule(
      "features-use-each-others-door",
      "That holds among features too.",
      { path: "^lib/features/([^/]+)/" },
      { path: "^lib/features/", pathNot: [featureIndex, "^lib/features/$1/"] },
    ),
    rule(
      "kit-stands-alone",
      "The kit also runs in browsers.",
      { path: "^lib/ui/" },
      { path: "^(lib|app|modules)/", pathNot: "^lib/(ui|sdk)/" },
    ),
    rule("modules-are-not-compiled-in", "Modules are installed.", { path: "^app/" }, { path: "^modules/" }),
    rule(
      "module-uses-public-surface",
      "A module imports sdk, ui and testing.",
      { path: "^modules/" },
      { path: "^(lib|app)/", pathNot: publicSurface },
    ),
    rule(
      "module-uses-contracts",
      "A module sees another's contracts alone.",
      { path: "^modules/([^/]+)/" },
      { path: "^modules/", pathNot: "^modules/($1/|[^/]+/src/contracts\\.ts$)" },
    ),
    rule(
      "contracts-stand-alone",
      "Contracts bring none of a module's insides along.",
      { path: "^modules/[^/]+/src/contracts\\.ts$" },
      { path: "^modules/" },
    ),
    rule(
      "app-has-no-runtime",
      "Next would bundle a second copy. Routes reach the runtime through the slot.",
      { path: "^app/" },
      {
        path: "^lib/",
        pathNot: "^lib/(ui|sdk|foundation/bridge)/|^lib/host/server/slot\\.ts$",
        dependencyTypesNot: ["type-only"],
      },
    ),
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    exclude: { path: "\\.test\\.tsx?$|^modules/[^/]+/dist/" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: {
      exportsFields: ["exports"],
      conditionNames: ["import", "require", "node", "default", "types"],
    },
  },
};
