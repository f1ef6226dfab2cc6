import { declareErrors } from "../../sdk/declare-errors";

export const outboxErrors = declareErrors({
  PayloadTooLarge: {
    kind: "too-large",
    retry: "no",
    meaning: "An event or a job has more than 1 MB",
    text: ({ name }: { name: string }) =>
      `The payload of "${name}" is larger than the limit of 1 MB. Send an id, and let the handler read the rest.`,
  },
});
