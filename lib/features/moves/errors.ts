import { declareErrors } from "../../sdk/declare-errors";

export const moveErrors = declareErrors({
  MoveFinished: {
    kind: "conflict",
    retry: "no",
    meaning: "The move has ended, and cannot be cancelled",
    text: "This move has already ended, so it cannot be cancelled.",
  },
  CopyNotRemoved: {
    kind: "conflict",
    retry: "yes",
    meaning: "A move's old rows could not be deleted",
    text: ({ reason }: { reason: string }) => `The old copy is still there. ${reason}`,
  },
});
