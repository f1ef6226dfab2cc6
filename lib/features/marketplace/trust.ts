import type { Release } from "../../kernel/packages/package-store";

/** A package in the registry is `unchecked` until it has been downloaded. */
export type Trust = "bundled" | "trusted" | "untrusted" | "unsigned" | "unchecked";

export interface TrustAssessment {
  readonly trust: Trust;
  /** The installed version was signed or bundled, and this release has a different signer, or none. */
  readonly hasNewSigner: boolean;
  readonly needsConsent: boolean;
}

export function trustOf(
  { source, signer, remote }: Pick<Release, "source" | "signer" | "remote">,
  trustedKeys: ReadonlySet<string>,
): Trust {
  if (source === "bundled") return "bundled";
  if (remote) return "unchecked";
  return !signer ? "unsigned" : trustedKeys.has(signer) ? "trusted" : "untrusted";
}

export function isTrusted(trust: Trust): boolean {
  return trust === "bundled" || trust === "trusted";
}

export function assessTrust(
  release: Release,
  installed: Release | undefined,
  trustedKeys: ReadonlySet<string>,
): TrustAssessment {
  const trust = trustOf(release, trustedKeys);
  const signerOf = (each: Release | undefined) => (each?.source === "bundled" ? "bundled" : each?.signer);
  const hasNewSigner =
    Boolean(signerOf(installed)) && signerOf(installed) !== signerOf(release) && trust !== "bundled";
  // A version that has run here before has had its consent.
  return {
    trust,
    hasNewSigner,
    needsConsent: release.outcome !== "ran" && (!isTrusted(trust) || hasNewSigner),
  };
}
