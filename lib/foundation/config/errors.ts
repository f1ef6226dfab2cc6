import { declareErrors } from "../../sdk/declare-errors";

export const configErrors = declareErrors({
  InvalidSetting: {
    kind: "invalid",
    retry: "no",
    meaning: "A variable or a key of the config file is wrong",
  },
  DataFolderUnusable: {
    kind: "invalid",
    retry: "no",
    meaning: "The data folder cannot be written to",
    text: ({ path, reason }: { path: string; reason: string }) =>
      `Cannot use the data folder ${path}: ${reason}. Set PORTICO_DATA_DIR to a folder that this user can write to.`,
  },
  DataFolderInUse: {
    kind: "conflict",
    retry: "no",
    meaning: "Another portal has the data folder",
    text: ({ pid, folder }: { pid: string; folder: string }) =>
      `Another portal (process ${pid}) is using the data folder ${folder}. Stop it, or set PORTICO_DATA_DIR to another folder.`,
  },
});
