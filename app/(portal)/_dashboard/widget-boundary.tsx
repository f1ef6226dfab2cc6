"use client";

import { catchError } from "next/error";
import type { ReactNode } from "react";
import { Status } from "@/lib/ui";

function WidgetError(): ReactNode {
  return <Status tone="danger">This widget failed.</Status>;
}

export const WidgetBoundary = catchError(WidgetError);
