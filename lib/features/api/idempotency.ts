import type { Cipher } from "../../foundation/base/cipher";
import type { RouteParams } from "../../foundation/base/route-pattern";
import { sha256 } from "../../foundation/base/sha256";
import type { Work } from "../../kernel/execution/work";
import type { Receipts } from "../databases";
import { apiErrors } from "./errors";
import { watchHeaders } from "./watched-headers";

const keepSeconds = 24 * 3600;
const holdSeconds = 120;
const maxKeyLength = 255;

export interface Answer {
  /** JSON, or null for no content. */
  readonly body: string | null;
  readonly isReplay?: boolean;
}

export interface KeyedRequest {
  readonly key: string;
  readonly route: string;
  readonly apiVersion: string | null;
  readonly params: RouteParams;
  readonly fields: unknown;
  readonly headers: Headers;
  readonly isOpenToAll: boolean;
}

type Answerer = (headers: Headers) => Promise<Answer>;

/** Gives a retried POST the answer of the first, which is stored encrypted since it may hold a secret. */
export class Idempotency {
  constructor(
    private readonly receipts: Receipts,
    private readonly cipher: Cipher,
  ) {}

  async once(work: Work, request: KeyedRequest, answer: Answerer): Promise<Answer> {
    const { key, params } = request;
    if (!key.trim() || key.length > maxKeyLength) throw apiErrors.InvalidIdempotencyKey({ maxKeyLength });
    const { user } = work.principal;
    const address = request.isOpenToAll ? [request.route, params] : [];
    return this.under([work.moduleId, user?.id, key, ...address], work, request, answer);
  }

  /**
   * An endpoint that is open to all checks its callers itself, by their headers. So its answer is replayed only to one
   * who sends the same in each header that it read. Anyone else has keys of their own, and meets its checks.
   */
  private async under(
    scope: unknown[],
    work: Work,
    request: KeyedRequest,
    answer: Answerer,
  ): Promise<Answer> {
    const fingerprint = sha256(
      JSON.stringify([request.route, request.apiVersion, request.fields], (_, value) =>
        value instanceof File ? [value.name, value.size] : value,
      ),
    );
    const senderBy = (names: string[]): string =>
      sha256(JSON.stringify(names.map((name) => request.headers.get(name))));
    const receipt = {
      moduleId: work.moduleId,
      key: `request ${sha256(JSON.stringify(scope))}`,
      keepSeconds,
      holdSeconds,
    };
    const { value, isReplay } = await this.receipts.once(work, receipt, async () => {
      const watched = request.isOpenToAll ? watchHeaders(request.headers) : undefined;
      const { body } = await answer(watched?.headers ?? request.headers);
      const names = [...(watched?.read ?? [])];
      return this.cipher.seal(JSON.stringify([fingerprint, body, names, senderBy(names)]));
    });
    const [firstFingerprint, body, names = [], sender = senderBy([])] = JSON.parse(
      this.cipher.open(value as string),
    );
    if (sender !== senderBy(names)) return this.under([...scope, senderBy(names)], work, request, answer);
    if (firstFingerprint === fingerprint) return { body, isReplay };
    throw apiErrors.IdempotencyKeyReused();
  }
}
