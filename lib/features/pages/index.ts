import type { RequestScope } from "../../kernel/execution/request-scope";
import { defineFeature } from "../../kernel/feature";
import { developedVersion } from "../../kernel/modules/developed-version";
import { databasesFeature } from "../databases";
import { PageFinder } from "./page-finder";
import { pageKind } from "./page-kind";
import { serveAsset } from "./serve-asset";

export type { FoundWidget, Rendering } from "./page-finder";

const devPath = "/_dev/";

/** Modules' pages and widgets, and the scripts and styles that those load. */
export const pagesFeature = defineFeature({
  needs: { databases: databasesFeature },
  create({ modules, packages }, { databases }) {
    const finder = new PageFinder(databases.databaseOf);
    return {
      kinds: [pageKind],
      routes: [
        {
          matches: (path) => path.startsWith("/_modules/"),
          handle: ({ url }) => serveAsset(new URL(url).pathname, modules.current, packages),
        },
        {
          matches: (path) => path.startsWith(devPath),
          handle: async ({ url }) =>
            Response.json(developedVersion(modules.current, new URL(url).pathname.slice(devPath.length))),
        },
      ],
      findPage: finder.findPage.bind(finder),
      findWidgets: finder.findWidgets.bind(finder),
      /** The version that "portico module dev" has swapped in, if it has. */
      developedVersion: ({ generation }: RequestScope, moduleId: string) =>
        developedVersion(generation, moduleId),
    };
  },
});
