import fc from "fast-check";
import { scriptRunner } from "portico-portal/sdk";
import { expect, test } from "vitest";
import { z } from "zod";
import { sharedHarness } from "../../../../test-support/start-harness";
import { StepSecrets } from "./step-secrets";
import { resolveSettings } from "./step-settings";

const shared = sharedHarness();
const schema = z.object({
  text: z.string(),
  url: z.string().optional().meta({ form: "url" }),
  count: z.int().optional(),
});
const resolve = (settings, input: unknown, secrets?: StepSecrets) =>
  shared.admin.run(({ services }) =>
    resolveSettings(services.get(scriptRunner), schema, settings, { input, steps: {} }, secrets),
  );

test("data stays data in text and in an address", async () => {
  const settings = {
    text: "<{{ input }}>{{ {a: 1}}}{{",
    url: "https://example.com/?q={{ input }}",
    count: "{{ input.length }}",
  };
  await fc.assert(
    fc.asyncProperty(
      fc.oneof(fc.string({ unit: "grapheme" }), fc.constantFrom("{{ 1 + 1 }}", "$&", '"); throw 1; ("')),
      async (input) => {
        const { text, url, count } = (await resolve(settings, input)).input;
        expect([text, new URL(url as string).searchParams.get("q"), count]).toEqual([
          `<${input}>{"a":1}{{`,
          input,
          input.length,
        ]);
      },
    ),
    { numRuns: 40 },
  );
});

test("a script never has a secret's value, and input cannot ask for one", async () => {
  const secrets = new StepSecrets(new Map([["KEY", "s3cr3t/+"]]));
  const settings = {
    text: "{{ [...secrets.KEY].reverse().join('').includes('t3rc3s') }} {{ input }}",
    url: "https://example.com/?k={{ secrets.KEY }}",
  };
  const { input, shown } = await resolve(settings, "{{ secrets.KEY }} [secret KEY]", secrets);
  expect(input).toEqual({
    text: "false {{ secrets.KEY }} [secret KEY]",
    url: "https://example.com/?k=s3cr3t%2F%2B",
  });
  expect(JSON.stringify([shown, secrets.conceal(input)])).not.toContain("s3cr3t");
});
