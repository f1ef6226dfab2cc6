"use client";

import type { ReactNode } from "react";
import { type ErrorProps, PageError } from "../_shell/page-error";

export default function PortalError(props: ErrorProps): ReactNode {
  return <PageError title="This page failed" {...props} />;
}
