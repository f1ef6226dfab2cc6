import { randomBytes } from "node:crypto";
import { type Context, PorticoError, secretStore } from "portico-portal/sdk";
import { echoesOf } from "./echoes-of";

type Settings = Readonly<Record<string, string>>;

export const workflowSecrets = secretStore.keyed("workflows");

export const secretNamePattern = /^[a-z_]\w{0,59}$/i;

/** The names that a step's settings mention, as `secrets.NAME`. */
export function secretNamesIn(settings: Settings): string[] {
  const mentions = Object.values(settings).flatMap((text) => [
    ...text.matchAll(/(?<![\w$./@-])secrets(?:\??\.|(?:\?\.)?\[["'`])(\w+)/g),
  ]);
  return [...new Set(mentions.map(([, name = ""]) => name))];
}

export const noSuchSecret = (name: string): string => `There is no secret "${name}". Add it under Secrets.`;

/**
 * A script never has a secret's value, only a marker that is replaced afterwards. Markers are random for each
 * attempt, so a run's input cannot hold one.
 */
export class StepSecrets {
  static readonly none = new StepSecrets(new Map());
  private readonly nonce = randomBytes(12).toString("hex");

  constructor(private readonly values: ReadonlyMap<string, string>) {}

  static async of({ services }: Context, settings: Settings): Promise<StepSecrets> {
    const names = secretNamesIn(settings);
    if (names.length === 0) return StepSecrets.none;
    const values = await services.get(workflowSecrets).read(names);
    const missing = names.find((name) => !values.has(name));
    if (missing) throw new PorticoError("invalid", "NoSuchSecret", noSuchSecret(missing));
    return new StepSecrets(values);
  }

  /** What scripts have as `secrets`. */
  get scope(): { secrets?: Record<string, string> } {
    const markers = [...this.values.keys()].map((name) => [name, `${this.nonce}${name}${this.nonce}`]);
    return markers.length > 0 ? { secrets: Object.fromEntries(markers) } : {};
  }

  /** With the values in place of the markers. */
  reveal<T>(value: T): T {
    return this.replaceMarkers(value, (name) => this.values.get(name) ?? "");
  }

  /** With the names in place of the markers. */
  mask<T>(value: T): T {
    return this.replaceMarkers(value, (name) => `[secret ${name}]`);
  }

  /** For what a service answers, which may repeat what it was sent. */
  conceal<T>(value: T): T {
    const patterns = [...this.values]
      .sort(([, a], [, b]) => b.length - a.length)
      .map(([name, secret]) => ({ name, pattern: echoesOf(secret) }));
    return this.mapTexts(value, (text) =>
      patterns.reduce((result, { name, pattern }) => result.replace(pattern, () => `[secret ${name}]`), text),
    );
  }

  /** These and some more values to conceal. */
  with(values: Iterable<[name: string, value: string]>): StepSecrets {
    return new StepSecrets(new Map([...values, ...this.values]));
  }

  private replaceMarkers<T>(value: T, textFor: (name: string) => string): T {
    const marker = new RegExp(`${this.nonce}(\\w{1,60}?)${this.nonce}`, "g");
    return this.mapTexts(value, (text) => text.replace(marker, (_, name: string) => textFor(name)));
  }

  private mapTexts<T>(value: T, change: (text: string) => string): T {
    if (this.values.size === 0) return value;
    const map = (each: unknown): unknown => {
      if (typeof each === "string") return change(each);
      if (typeof each === "number")
        return change(String(each)) === String(each) ? each : change(String(each));
      if (typeof each !== "object" || each === null) return each;
      return Array.isArray(each)
        ? each.map(map)
        : Object.fromEntries(Object.entries(each).map(([key, inner]) => [change(key), map(inner)]));
    };
    return map(value) as T;
  }
}
