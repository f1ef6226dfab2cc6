import { NextRequest } from "next/server";
import { handlers } from "@/app/_auth/next-auth";

/** Next gives a handler the address that it listens on, and next-auth needs the one that the browser used. */
function asSeenByBrowser(request: NextRequest): NextRequest {
  const { headers, nextUrl } = request;
  const url = `${headers.get("x-forwarded-proto")}://${headers.get("x-forwarded-host")}${nextUrl.pathname}${nextUrl.search}`;
  return Object.defineProperty(new NextRequest(url, request), "url", { value: url });
}

export function GET(request: NextRequest): Promise<Response> {
  return handlers.GET(asSeenByBrowser(request));
}

export function POST(request: NextRequest): Promise<Response> {
  return handlers.POST(asSeenByBrowser(request));
}
