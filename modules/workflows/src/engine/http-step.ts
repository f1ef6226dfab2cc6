import { type ApiRequest, guardedFetch, PorticoError, tenantPlan } from "portico-portal/sdk";
import { z } from "zod";
import { defineStep, type StepType } from "../contracts";
import { httpSteps } from "../plan";
import { StepSecrets } from "./step-secrets";

const depthHeader = "portico-workflow-depth";
const chainHeader = "portico-workflow-chain";

/** What an HTTP step says of the runs that led up to its call. */
export function chainOf({ headers }: ApiRequest): { depth: number; chainId: string | undefined } {
  const depth = /^\d{1,3}$/.test(headers.get(depthHeader) ?? "") ? Number(headers.get(depthHeader)) : 0;
  return { depth, chainId: z.uuid().safeParse(headers.get(chainHeader)).data };
}

export const notInPlan = `Your plan does not include "${httpSteps.title}".`;

const maxAnswerLength = 200_000;
const credentialHeader = /auth|key|token|secret|cookie/i;
const expression = { form: "expression", multiline: true };

const input = z.object({
  method: z.enum(["POST", "GET", "PUT", "PATCH", "DELETE"]).default("POST"),
  url: z
    .url({ protocol: /^https?$/, error: "This is not a web address." })
    .meta({ title: "URL", form: "url" }),
  body: z
    .unknown()
    .optional()
    .meta({
      ...expression,
      title: "Body",
      description: "A JavaScript value, sent as JSON: { id: input.orderId }",
    }),
  headers: z
    .record(z.string(), z.string())
    .optional()
    .meta({
      ...expression,
      description:
        'A JavaScript object. Keep a key under Secrets: { authorization: "Bearer " + secrets.API_KEY }',
    }),
});

/** The one step that can use secrets. It keeps their values out of its output and its errors. */
export function httpStep(given = StepSecrets.none): StepType<typeof input> {
  return defineStep({
    title: "HTTP request",
    description: "Calls a web address, and gives its status and body.",
    input,
    async run({ method, url, body, headers }, { services, callOutside }, { key, depth, chainId }) {
      if (!services.get(tenantPlan).has(httpSteps))
        throw new PorticoError("forbidden", "FeatureNotInPlan", notInPlan);
      const all = headersOf(headers ?? {}, {
        "idempotency-key": key,
        [depthHeader]: String(depth + 1),
        [chainHeader]: chainId,
      });
      const init: RequestInit = {
        method,
        headers: all,
        body: method === "GET" ? undefined : JSON.stringify(body),
        // A redirect would take the secrets along to wherever it leads.
        redirect: given === StepSecrets.none ? "follow" : "manual",
      };
      const secrets = given.with(
        Object.entries(headers ?? {}).filter(
          ([name, value]) =>
            credentialHeader.test(name) && value.length >= 8 && given.conceal(value) === value,
        ),
      );
      const response = await callOutside(() => services.get(guardedFetch)(url, init));
      const text = await response.text();
      if (!response.ok) {
        const mayPass = response.status >= 500 || response.status === 408 || response.status === 429;
        const message = `It answered ${response.status}. ${secrets.conceal(text).slice(0, 300)}`;
        throw new PorticoError(mayPass ? "unavailable" : "invalid", "HttpFailed", message);
      }
      const answer =
        text.length > maxAnswerLength
          ? secrets.conceal(text).slice(0, maxAnswerLength)
          : secrets.conceal(jsonOrText(text));
      return { status: response.status, body: answer };
    },
  });
}

function headersOf(...layers: Record<string, string>[]): Record<string, string> {
  const headers = new Headers({ "content-type": "application/json" });
  for (const [name, value] of layers.flatMap((layer) => Object.entries(layer))) {
    try {
      headers.set(name, value);
    } catch {
      // The original error quotes the value.
      throw new PorticoError(
        "invalid",
        "InvalidStepInput",
        `The header "${name}" has a line break, or another character that a header cannot have.`,
      );
    }
  }
  return Object.fromEntries(headers);
}

function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
