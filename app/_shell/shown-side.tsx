"use client";

import { useRouter } from "next/navigation";
import { useEffect, useRef } from "react";
import { sideHeader } from "@/lib/foundation/bridge/side-header";

/** Tells the portal, with each write, which side this tab shows. */
export function ShownSide({ side }: { side: string }): null {
  useEffect(() => {
    // Next has no other way to add a header to an action, and this also covers modules' own requests.
    const { fetch: plain } = window;
    window.fetch = (input, init) => {
      const isOwnWrite =
        !(input instanceof Request) &&
        !/^(get|head)$/i.test(init?.method ?? "get") &&
        new URL(input, location.href).origin === location.origin;
      if (!isOwnWrite) return plain(input, init);
      const headers = new Headers(init?.headers);
      headers.set(sideHeader, side);
      return plain(input, { ...init, headers });
    };
    return () => void Object.assign(window, { fetch: plain });
  }, [side]);
  return null;
}

/** A layout is not rendered again on navigation, so its banner would go on showing the side from before. */
export function FollowSide({ side }: { side: string }): null {
  const router = useRouter();
  const hasAsked = useRef(false);
  useEffect(() => {
    const isStale = document.getElementById("content")?.dataset.side !== side;
    if (isStale && !hasAsked.current) router.refresh();
    hasAsked.current = isStale;
  });
  return null;
}
