import { portalModuleId } from "../../sdk/names";

// An allowlist, so that a new input field is not recorded until someone has checked that it holds no secret.
const safeFields = new Set(
  "id tenant moduleId kind version name email adminEmail isEnabled isSuspended roleIds permissions expiresInDays allowUnsigned allowDowngrade withDependents data replaceExisting moveId key to plan hasAllModules modules entitlements entitlement endsAt domains accent".split(
    " ",
  ),
);

/** Of these, the names that changed are recorded and their values never. */
const keysOnly = new Set(["strings", "values"]);

const subjectFields = ["moduleId", "tenant", "email", "name", "plan", "id"];

/** What an entry says of a call's input. The portal cannot know which of a module's fields are secret, so it takes the id alone. */
export function describeInput(
  moduleId: string,
  input: unknown,
): { subject?: string; details: Record<string, unknown> } {
  const fields = typeof input === "object" && input !== null ? Object.entries(input) : [];
  const kept = fields.flatMap(([name, value]): [string, unknown][] => {
    if (moduleId !== portalModuleId) return name === "id" ? [[name, value]] : [];
    if (keysOnly.has(name)) return [[name, Object.keys(value)]];
    return safeFields.has(name) ? [[name, value]] : [];
  });
  const details = Object.fromEntries(kept);
  const subject = subjectFields
    .map((name) => details[name])
    .find((value) => typeof value === "string" || typeof value === "number");
  return {
    subject: subject === undefined ? undefined : String(subject).slice(0, 200),
    details: moduleId === portalModuleId ? details : {},
  };
}
