import { z } from "zod";

/** An event in transit. */
export const envelopeSchema = z.object({
  id: z.guid(),
  name: z.string().regex(/^[^\0]{1,200}$/),
  /** Null for the host. Another portal knows the tenant by its slug alone. */
  tenant: z.object({ id: z.guid(), slug: z.string().regex(/^[^\0]*$/) }).nullable(),
  payload: z.unknown(),
  depth: z.int32().min(0),
});

export type Envelope = z.output<typeof envelopeSchema>;

/** Stores events for their handlers. The transport remains responsible for the events until this resolves. */
export type Receiver = (envelopes: readonly Envelope[]) => Promise<unknown>;

/** Carries events from an outbox to the receiver, at least once. */
export interface Transport {
  /** Resolves once the events can no longer be lost. If it rejects, they are sent again later. */
  send(envelopes: readonly Envelope[]): Promise<void>;
  /** Why it cannot carry events just now, if it cannot. */
  problem(): string | undefined;
  close(): Promise<void>;
}

export function inProcessTransport(receive: Receiver): Transport {
  return {
    send: async (envelopes) => void (await receive(envelopes)),
    problem: () => undefined,
    close: async () => {},
  };
}
