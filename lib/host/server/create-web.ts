import { loadIcon } from "../../foundation/base/load-icon";
import { evaluateBundle } from "../../kernel/loader/evaluate-bundle";
import type { Asset } from "../../kernel/loader/module-instance";
import type { Portal } from "../portal/portal";
import type { OpenRequests } from "./open-requests";
import type { Web } from "./slot";

export function createWeb(portal: Portal, requests: OpenRequests): Web {
  // By asset, so that the evaluation is freed with its module.
  const evaluated = new WeakMap<Asset, Record<string, unknown>>();
  return {
    portal,
    loadIcon,
    requestOf: (headers) => requests.find(headers),
    evaluateClient(url, externals) {
      const moduleId = url.split("/")[2] ?? "";
      const asset = [...requests.generations()]
        .map(({ modules }) => modules.get(moduleId)?.client)
        .find((each) => each?.url === url);
      if (!asset) throw new Error(`No request is using the module script ${url}.`);
      const exports = evaluated.get(asset) ?? evaluateBundle(asset.content, url, externals);
      evaluated.set(asset, exports);
      return exports;
    },
  };
}
