import { declareErrors } from "../../sdk/declare-errors";

export const packageErrors = declareErrors({
  InvalidPackage: {
    kind: "invalid",
    retry: "no",
    meaning: "The file is not a module's package",
  },
  PackageTooLarge: {
    kind: "too-large",
    retry: "no",
    meaning: "A package is past a limit of size or of files",
  },
  IncompatibleModule: {
    kind: "invalid",
    retry: "no",
    meaning: "The module needs another version of the portal",
  },
  VersionExists: {
    kind: "conflict",
    retry: "no",
    meaning: "The portal has this version with other contents",
    text: ({ id, version }: { id: string; version: string }) =>
      `The portal already has "${id}" ${version}, with other contents. Raise the version in manifest.json and pack again.`,
  },
  PackageNotFound: {
    kind: "not-found",
    retry: "no",
    meaning: "The portal has no package of this version",
    text: ({ id, version }: { id: string; version: string }) =>
      `The portal has no package of "${id}" ${version}. Upload it again.`,
  },
  InvalidKey: {
    kind: "invalid",
    retry: "no",
    meaning: "The file is not a signing key",
    text: 'That is not a private Ed25519 key. Make one with "portico publisher keygen".',
  },
  BadSignature: {
    kind: "invalid",
    retry: "no",
    meaning: "The package was changed after it was signed",
    text: "The package was changed after it was signed. Get it again from its publisher.",
  },
});
