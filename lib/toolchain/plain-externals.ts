import * as react from "react";
import * as jsx from "react/jsx-runtime";
import type { JsxRuntime } from "../foundation/bridge/bundle-protocol";
import { createExternals } from "../kernel/loader/externals";
import type { ExternalsFor } from "../kernel/loader/module-instance";

/** For loading a module where there is no Next: everything works but rendering its pages. */
export const plainExternals: ExternalsFor = createExternals(
  { react, jsx: jsx as JsxRuntime, headers: {}, navigation: {}, cache: {} },
  () => undefined,
);
