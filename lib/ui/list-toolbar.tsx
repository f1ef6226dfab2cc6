"use client";

import { Search } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, useEffect, useRef } from "react";
import { twMerge } from "tailwind-merge";
import { controlClasses } from "./control-classes";
import { useListUrl } from "./use-list-url";

export interface Filter {
  /** Its parameter in the URL. */
  name: string;
  label: string;
  /** Labels by value. The value "" is the choice of no filter. Without options, it asks for a day. */
  options?: Readonly<Record<string, string>>;
}

export interface ListToolbarProps {
  /** The search box's label. The text goes in the URL's `q`. */
  search?: string;
  filters?: readonly Filter[];
  /** On the right: the create button. */
  children?: ReactNode;
}

const typingPauseMs = 250;

export function ListToolbar({ search, filters = [], children }: ListToolbarProps): ReactNode {
  const router = useRouter();
  const url = useListUrl();
  const form = useRef<HTMLFormElement>(null);
  const timer = useRef<ReturnType<typeof setTimeout>>(undefined);
  const apply = (): void => {
    clearTimeout(timer.current);
    timer.current = undefined;
    const values = Object.fromEntries(new FormData(form.current ?? undefined)) as Record<string, string>;
    router.replace(url.with(values), { scroll: false });
  };
  useEffect(() => () => clearTimeout(timer.current), []);
  // The Back button, or a link, can change the address under the controls.
  useEffect(() => {
    for (const control of form.current?.querySelectorAll<HTMLInputElement>("[name]") ?? []) {
      if (control !== document.activeElement) control.value = url.params.get(control.name) ?? "";
    }
  }, [url.params]);

  return (
    <div className="flex flex-wrap items-center justify-between gap-2">
      <form
        ref={form}
        className="flex min-w-0 flex-1 basis-64 flex-wrap gap-2"
        onSubmit={(event) => {
          event.preventDefault();
          apply();
        }}
      >
        {search && (
          <div className="relative w-full sm:w-auto sm:max-w-64 sm:min-w-44 sm:flex-1">
            <Search aria-hidden className="pointer-events-none absolute top-2 left-2.5 size-4 text-muted" />
            <input
              type="search"
              name="q"
              aria-label={search}
              placeholder={search}
              defaultValue={url.params.get("q") ?? ""}
              className={twMerge(controlClasses, "pl-8")}
              // A search that started later would cancel the click that took the focus.
              onBlur={() => timer.current && apply()}
              onChange={() => {
                clearTimeout(timer.current);
                timer.current = setTimeout(apply, typingPauseMs);
              }}
            />
          </div>
        )}
        {filters.map(({ name, label, options }) => {
          const shared = {
            name,
            defaultValue: url.params.get(name) ?? "",
            onChange: apply,
            className: twMerge(controlClasses, "w-auto max-w-56"),
          };
          return options ? (
            <select key={name} aria-label={label} {...shared}>
              {Object.entries(options).map(([value, text]) => (
                <option key={value} value={value}>
                  {text}
                </option>
              ))}
            </select>
          ) : (
            <label key={name} className="flex items-center gap-1.5">
              <span className="text-muted">{label}</span>
              <input type="date" {...shared} />
            </label>
          );
        })}
      </form>
      {children && <div className="flex flex-wrap gap-2">{children}</div>}
    </div>
  );
}
