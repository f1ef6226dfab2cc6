const rule = (name, comment, from, to) => ({ name, comment, severity: "error", from, to });
const publicSurface = "^lib/(sdk|ui|testing)/index\\.ts$";

module.exports = {
  forbidden: [
    rule("no-cycle", "Imports run one way.", {}, { circular: true }),
    rule("resolvable", "Every import resolves.", {}, { couldNotResolve: true }),
    rule(
      "lib-stands-alone",
      "lib imports neither app nor modules.",
      { path: "^lib/" },
      { path: "^(app|modules)/" },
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
      "features-stay-below-runtime",
      "Only entry points know how the parts are wired.",
      { path: "^lib/", pathNot: "^lib/(cli|server|testing|portal)/|^lib/runtime\\.ts$" },
      { path: "^lib/(cli|server|testing|portal)/|^lib/runtime\\.ts$" },
    ),
    rule(
      "foundations-know-no-feature",
      "The lowest folders import only each other.",
      { path: "^lib/(base|bridge|config|data|services)/" },
      { path: "^lib/", pathNot: "^lib/(base|bridge|config|data|services|sdk)/" },
    ),
    rule(
      "sdk-is-a-contract",
      "The SDK has no runtime behind it.",
      { path: "^lib/sdk/" },
      { path: "^lib/", pathNot: "^lib/(sdk/|base/(is-uuid|decode-text))" },
    ),
    rule(
      "kit-stands-alone",
      "The kit also runs in browsers.",
      { path: "^lib/ui/" },
      { path: "^lib/", pathNot: "^lib/(ui|sdk)/" },
    ),
    rule(
      "loader-knows-no-contribution",
      "Kinds of contribution plug into the loader.",
      { path: "^lib/modules/" },
      { path: "^lib/(api|audit|auth|email|events|integration|jobs|navigation|pages|settings|tenancy)/" },
    ),
    rule(
      "app-has-no-runtime",
      "Next would bundle a second copy. Routes reach the runtime through the slot.",
      { path: "^app/" },
      {
        path: "^lib/",
        pathNot: "^lib/(ui|sdk|bridge)/|/permissions\\.ts$|^lib/server/slot\\.ts$|/tenant-of-host\\.ts$",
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
