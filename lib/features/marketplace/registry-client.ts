import { createHash } from "node:crypto";
import { describeError } from "../../foundation/base/describe-error";
import { readLimited } from "../../foundation/base/read-limited";
import { packageLimits } from "../../kernel/packages/extract-archive";
import { PorticoError } from "../../sdk/portico-error";
import { marketplaceErrors } from "./errors";

export interface RegistryAddress {
  readonly url: string;
  readonly token: string | undefined;
}

export const moduleKeyword = "portico-module";

const timeoutMs = 15_000;
const maxRedirects = 5;

export function integrityOf(bytes: Buffer, algorithm = "sha512"): string {
  return `${algorithm}-${createHash(algorithm).update(bytes).digest("base64")}`;
}

export function packagePath(name: string): string {
  return encodeURIComponent(name).replace(/^%40/, "@");
}

/** The npm registry protocol, as far as modules need it. It only ever moves bytes, and runs no script. */
export class RegistryClient {
  private readonly base: URL;

  constructor(private readonly address: RegistryAddress) {
    this.base = new URL(address.url.replace(/\/?$/, "/"));
  }

  /** Undefined for something that the registry does not have. */
  async json(path: string, init?: RequestInit): Promise<unknown> {
    const bytes = await this.request(new URL(path, this.base), init);
    try {
      return bytes && JSON.parse(bytes.toString());
    } catch {
      throw this.problem("did not answer with JSON. Check PORTICO_REGISTRY.");
    }
  }

  async download(tarball: string, integrity: string): Promise<Buffer> {
    const bytes = await this.request(new URL(tarball, this.base), { headers: { accept: "*/*" } });
    if (!bytes) throw this.problem("lists this version, but does not have its file.");
    const hashes = integrity.split(/\s+/);
    const strongest = ["sha512", "sha384", "sha256", "sha1"].find((algorithm) =>
      hashes.some((each) => each.startsWith(`${algorithm}-`)),
    );
    if (strongest && hashes.includes(integrityOf(bytes, strongest))) return bytes;
    throw marketplaceErrors.BadIntegrity();
  }

  private async request(first: URL, init: RequestInit = {}): Promise<Buffer | undefined> {
    const signal = AbortSignal.timeout(timeoutMs);
    try {
      for (let url = first, hop = 0; hop <= maxRedirects; hop++) {
        // Redirects are followed here, so that the token goes to the registry's own origin and nowhere else.
        const token = url.origin === this.base.origin && this.address.token;
        const headers = {
          accept: "application/json",
          ...init.headers,
          ...(token && { authorization: `Bearer ${token}` }),
        };
        const response = await fetch(url, { ...init, headers, signal, redirect: "manual" });
        const location = response.status >= 300 && response.status < 400 && response.headers.get("location");
        if (!location) return await this.read(response);
        await response.body?.cancel();
        url = new URL(location, url);
      }
    } catch (error) {
      if (PorticoError.is(error)) throw error;
      throw this.problem(`cannot be reached (${describeError((error as Error).cause ?? error)}).`);
    }
    throw this.problem("redirects without end.");
  }

  private async read(response: Response): Promise<Buffer | undefined> {
    const bytes = await readLimited(response.body, packageLimits.archiveBytes, () =>
      this.problem("sent more than the limit of 20 MB."),
    );
    if (response.ok) return bytes;
    if (response.status === 404) return undefined;
    if (response.status === 409)
      throw this.problem("has this version already. Raise the version in manifest.json.");
    const remedy =
      response.status === 401 || response.status === 403
        ? " Check PORTICO_REGISTRY_TOKEN, and when publishing, that the version is new."
        : "";
    throw this.problem(`answered ${response.status}.${remedy}`);
  }

  private problem(what: string): PorticoError {
    return marketplaceErrors.RegistryFailed(`The registry at ${this.base.host} ${what}`);
  }
}
