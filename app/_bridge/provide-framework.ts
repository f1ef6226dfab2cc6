import * as cache from "next/cache";
import * as headers from "next/headers";
import * as navigation from "next/navigation";
import * as react from "react";
import * as jsx from "react/jsx-runtime";
import type { JsxRuntime } from "@/lib/foundation/bridge/bundle-protocol";
import { slot } from "@/lib/host/server/slot";

export function provideFramework(): void {
  slot.provideFramework?.({ react, jsx: jsx as JsxRuntime, headers, navigation, cache });
}
