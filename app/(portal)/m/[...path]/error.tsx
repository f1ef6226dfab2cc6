"use client";

import type { ReactNode } from "react";
import { type ErrorProps, PageError } from "@/app/_shell/page-error";

export default function ModuleError(props: ErrorProps): ReactNode {
  return <PageError title="This module's page failed" {...props} />;
}
