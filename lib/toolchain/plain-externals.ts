import * as react from "react";
import * as jsx from "react/jsx-runtime";
import type { JsxRuntime } from "../bridge/bundle-protocol";
import { createExternals } from "../modules/loading/externals";
import type { ExternalsFor } from "../modules/loading/module-instance";

/** For loading a module where there is no Next: everything works but rendering its pages. */
export const plainExternals: ExternalsFor = createExternals(
  { react, jsx: jsx as JsxRuntime, headers: {}, navigation: {}, cache: {} },
  () => undefined,
);
