import { declareErrors } from "../sdk/declare-errors";

export const toolchainErrors = declareErrors({
  BuildFailed: {
    kind: "invalid",
    retry: "no",
    meaning: "The module cannot be built",
  },
  InvalidModuleId: {
    kind: "invalid",
    retry: "no",
    meaning: "The folder's name cannot be a module's id",
    text: ({ problem }: { problem: string }) => `The folder's name is the module's id, so it ${problem}.`,
  },
  FolderNotEmpty: {
    kind: "conflict",
    retry: "no",
    meaning: "The folder for a new module has files",
    text: ({ folder }: { folder: string }) => `${folder} is not empty. Choose another name.`,
  },
});
