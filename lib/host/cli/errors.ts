import { declareErrors } from "../../sdk/declare-errors";

export const commandErrors = declareErrors({
  OperationFailed: {
    kind: "conflict",
    retry: "no",
    meaning: "The operation or the move that the command waited for has failed",
  },
  UnreadableFile: {
    kind: "invalid",
    retry: "no",
    meaning: "The file cannot be read",
    text: ({ path, reason }: { path: string; reason: string }) =>
      `Cannot read ${path} (${reason}). Give a module's id or its .tgz file.`,
  },
  FileExists: {
    kind: "conflict",
    retry: "no",
    meaning: "The command would overwrite a file",
    text: ({ file }: { file: string }) => `${file} exists already. Choose another name.`,
  },
  NoRegistry: {
    kind: "invalid",
    retry: "no",
    meaning: "No registry is set",
    text: "Name the registry with PORTICO_REGISTRY or --registry.",
  },
  ApiUnreadable: {
    kind: "unavailable",
    retry: "yes",
    meaning: "The portal's API documents could not be fetched",
    text: ({ url, why }: { url: string; why: string }) => `Cannot read the API of ${url}: ${why}`,
  },
});
