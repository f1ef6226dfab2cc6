import { declareErrors } from "../../sdk/declare-errors";

export const tenancyErrors = declareErrors({
  MoveInProgress: {
    kind: "conflict",
    retry: "yes",
    meaning: "The tenant cannot be changed or deleted until its move has ended",
    text: ({ name }: { name: string }) => `The data of ${name} is being moved. Wait until that has finished.`,
  },
});
