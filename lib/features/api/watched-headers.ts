// Proxies and the portal set these anew for each attempt, so they say nothing of the sender.
const ofTransport =
  /^(x-request-id|x-forwarded-.*|forwarded|via|x-real-ip|trace(parent|state)|date|connection|content-length|cf-.*|x-amzn-.*)$/;

/** A request's headers, which note the names that an endpoint reads. */
export function watchHeaders(headers: Headers): {
  readonly headers: Headers;
  readonly read: ReadonlySet<string>;
} {
  const read = new Set<string>();
  const watched = new Proxy(headers, {
    get(target, property) {
      const member = Reflect.get(target, property);
      if (typeof member !== "function") return member;
      return (...args: unknown[]) => {
        const isOfOne = property === "get" || property === "has";
        for (const name of isOfOne ? [String(args[0]).toLowerCase()] : target.keys())
          if (!ofTransport.test(name)) read.add(name);
        return member.apply(target, args);
      };
    },
  });
  return { headers: watched, read };
}
