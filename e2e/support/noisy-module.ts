import { sqlModule } from "../../test-support/make-module";

/** Runs any SQL, queues any number of jobs, and says how long after it was queued a job began. */
export function noisyModule() {
  return sqlModule("noisy", {
    source: `const started = new Map();
      const write = sdk.defineJob({ id: "noisy.write", input: z.object({ text: z.string() }),
        run: async ({ text }, { services }) => void (await services.get(database).execute(sql\`insert into mod_noisy.notes (text) values (\${text})\`)) });
      const mark = sdk.defineJob({ id: "noisy.mark", input: z.object({ at: z.number() }), run: async ({ at }) => void started.set(at, Date.now() - at) });
      const route = (method, path, input, run) => sdk.defineEndpoint({ method, path, permission: "signed-in", input: z.object(input), output: z.any(), run });
      export const jobs = sdk.defineComponent({ id: "jobs", jobs: [write, mark], apis: [sdk.defineApi({ version: "1.0", endpoints: {
        queue: route("POST", "/queue", { from: z.int(), count: z.int() }, async ({ from, count }, { services }) => {
          for (let index = from; index < from + count; index++) await services.get(sdk.jobQueue).enqueue(write, { text: String(index) });
        }),
        mark: route("POST", "/mark", {}, async (_, { services }) => { const at = Date.now(); await services.get(sdk.jobQueue).enqueue(mark, { at }); return at; }),
        started: route("GET", "/started", { at: z.number() }, async ({ at }) => started.get(at)),
      } })] });`,
  });
}
