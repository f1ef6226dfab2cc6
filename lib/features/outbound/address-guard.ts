import { lookup } from "node:dns/promises";
import ipaddr from "ipaddr.js";
import { outboundErrors } from "./errors";

export type Resolve = (host: string) => Promise<string[]>;

const resolveByDns: Resolve = async (host) =>
  (await lookup(host, { all: true, verbatim: false })).map(({ address }) => address);

/** Whether an address is on the public internet, or is among the addresses and ranges that the host allows. */
export function isReachable(address: string, allowed: readonly string[]): boolean {
  // Converts an IPv4-mapped IPv6 address to plain IPv4.
  const parsed = ipaddr.process(address);
  const isWithin = (entry: string): boolean => {
    if (ipaddr.isValid(entry)) return ipaddr.process(entry).toString() === parsed.toString();
    if (!ipaddr.isValidCIDR(entry)) return false;
    const range = ipaddr.parseCIDR(entry);
    return range[0].kind() === parsed.kind() && parsed.match(range);
  };
  const isGlobal = parsed.range() === "unicast" && (parsed.kind() === "ipv4" || isWithin("2000::/3"));
  return isGlobal || allowed.some(isWithin);
}

/** The one check of addresses that tenants give. */
export class AddressGuard {
  /** `allowed` holds addresses, ranges and host names. */
  constructor(
    private readonly allowed: readonly string[],
    private readonly resolve: Resolve = resolveByDns,
  ) {}

  /** The address to connect to. Connect to that and not to the name, or DNS could answer differently the second time. */
  async admit(host: string): Promise<string> {
    const name = host.replace(/^\[|\]$/g, "").toLowerCase();
    const addresses = ipaddr.isValid(name)
      ? [ipaddr.parse(name).toString()]
      : await this.resolve(name).catch(() => []);
    const [first] = addresses;
    if (!first) throw outboundErrors.HostNotFound({ host });
    if (this.allowed.includes(name) || addresses.every((address) => isReachable(address, this.allowed)))
      return first;
    throw outboundErrors.AddressRefused({ host });
  }
}

/** For addresses that the host's own administrators give. */
export const openGuard = new AddressGuard(["0.0.0.0/0", "::/0"]);
