import { NextRequest } from "next/server";
import { createAuth } from "@/app/_auth/next-auth";
import { web } from "@/lib/host/server/slot";

async function handle(request: NextRequest): Promise<Response> {
  const { headers, nextUrl } = request;
  const side = /\/sso-([\w-]+)$/.exec(nextUrl.pathname)?.[1];
  const sso =
    side === undefined
      ? undefined
      : await web().portal.features.auth.sso.providerFor(side === "host" ? "" : side);
  // Next gives a handler the address that it listens on, and next-auth needs the one that the browser used.
  const url = `${headers.get("x-forwarded-proto")}://${headers.get("x-forwarded-host")}${nextUrl.pathname}${nextUrl.search}`;
  const asSeenByBrowser = Object.defineProperty(new NextRequest(url, request), "url", { value: url });
  return createAuth(headers, sso).handlers[request.method === "POST" ? "POST" : "GET"](asSeenByBrowser);
}

export { handle as GET, handle as POST };
