import type { RequestScope } from "../../kernel/execution/request-scope";
import { defineFeature } from "../../kernel/feature";
import { authFeature, manageTokens } from "../auth";
import { databasesFeature } from "../databases";
import { ApiHandler } from "./api-handler";
import { apiKind } from "./api-routes";
import { Idempotency } from "./idempotency";
import { listApiVersions } from "./openapi";
import { serveExplorerFile } from "./serve-explorer-file";

export { callEndpoint } from "./call-endpoint";
export { problemReply } from "./problem";
export { parseJsonObject, readBody } from "./read-request";

const explorerPath = "/_swagger/";

/** Serves modules' endpoints and the management API over HTTP, and describes them. */
export const apiFeature = defineFeature({
  needs: { auth: authFeature, databases: databasesFeature },
  create({ admission, config, cipher, executor, generations, log }, { auth, databases }) {
    const handler = new ApiHandler({
      limits: config.api,
      executor,
      admission,
      generations,
      log,
      idempotency: new Idempotency(databases.receipts, cipher),
      authenticate: (headers) => auth.authenticator.forApi(headers),
    });
    return {
      handler,
      listVersions: ({ generation, principal }: RequestScope) => listApiVersions(generation, principal),
      kinds: [apiKind],
      menus: [
        {
          id: "api",
          title: "API explorer",
          path: "/swagger",
          icon: "braces",
          parent: "platform",
          order: 90,
          permission: manageTokens,
        },
      ],
      routes: [
        {
          // next-auth answers those below /api/auth.
          matches: (path) => path.startsWith("/api/") && !path.startsWith("/api/auth/"),
          handle: (request, origin) => handler.handle(request, origin),
        },
        {
          matches: (path) => path.startsWith(explorerPath),
          handle: ({ url }) => serveExplorerFile(new URL(url).pathname.slice(explorerPath.length)),
        },
      ],
    };
  },
});
