import type { Cipher } from "../../foundation/base/cipher";
import { sha256 } from "../../foundation/base/sha256";
import type { Work } from "../../kernel/execution/work";
import type { Receipts } from "../databases";
import { apiErrors } from "./errors";

const keepSeconds = 24 * 3600;
const holdSeconds = 120;
const maxKeyLength = 255;

export interface Answer {
  /** JSON, or null for no content. */
  readonly body: string | null;
  readonly isReplay?: boolean;
}

/** Gives a retried POST the answer of the first, which is stored encrypted since it may hold a secret. */
export class Idempotency {
  constructor(
    private readonly receipts: Receipts,
    private readonly cipher: Cipher,
  ) {}

  async once(work: Work, header: string, request: unknown, answer: () => Promise<Answer>): Promise<Answer> {
    if (!header.trim() || header.length > maxKeyLength) {
      throw apiErrors.InvalidIdempotencyKey({ maxKeyLength });
    }
    const key = `request ${sha256(JSON.stringify([work.moduleId, work.principal.user?.id, header]))}`;
    const fingerprint = sha256(
      JSON.stringify(request, (_, value) => (value instanceof File ? [value.name, value.size] : value)),
    );
    const receipt = { moduleId: work.moduleId, key, keepSeconds, holdSeconds };
    const { value, isReplay } = await this.receipts.once(work, receipt, async () =>
      this.cipher.seal(JSON.stringify([fingerprint, (await answer()).body])),
    );
    const [firstFingerprint, body] = JSON.parse(this.cipher.open(value as string));
    if (firstFingerprint === fingerprint) return { body, isReplay };
    throw apiErrors.IdempotencyKeyReused();
  }
}
