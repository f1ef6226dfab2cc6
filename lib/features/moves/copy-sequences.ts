import type { Ends } from "./copy-rows";

/** Takes each of the target's sequences at least as far as the source's. In a schema that has never served, exactly as far. */
export async function copySequences(
  { source, target }: Ends,
  schema: string,
  isUnused: boolean,
): Promise<void> {
  const sequences = await source`
    select format('%I.%I', schemaname, sequencename) as name, increment_by::text as step from pg_sequences where schemaname = ${schema}`;
  for (const { name, step } of sequences) {
    const [state] = await source.unsafe(
      `select last_value::text as value, is_called as "isCalled" from ${name}`,
    );
    if (!(await target`select to_regclass(${name}) as found`)[0]?.found)
      throw new Error(`The sequence ${name} is missing from the target. Create it there too.`);
    const isFurther = `sign($3::numeric) * ($1::numeric + $3::numeric * $2::boolean::int - last_value - $3::numeric * is_called::int) > 0`;
    await target.unsafe(
      `select setval(tableoid, $1::numeric::bigint, $2::boolean) from ${name} where $4::boolean or ${isFurther}`,
      [state?.value, state?.isCalled, step, isUnused],
    );
  }
}
