import Link from "next/link";
import type { ComponentProps, ReactNode } from "react";
import { twMerge } from "tailwind-merge";

const variants = {
  primary: "border-accent bg-accent text-on-accent hover:opacity-90",
  secondary: "border-edge bg-surface hover:bg-subtle",
  danger: "border-danger bg-danger text-on-accent hover:opacity-90",
  ghost: "border-transparent text-muted hover:bg-subtle hover:text-ink",
};

export type ButtonVariant = keyof typeof variants;

export function buttonClasses(variant: ButtonVariant, className?: string): string {
  return twMerge(
    "inline-flex h-8 shrink-0 items-center justify-center gap-1.5 rounded-md border px-3 text-sm font-medium whitespace-nowrap disabled:opacity-50 [&_svg]:size-4",
    variants[variant],
    className,
  );
}

export function Button({
  variant = "secondary",
  className,
  ...props
}: ComponentProps<"button"> & { variant?: ButtonVariant }): ReactNode {
  return <button type="button" className={buttonClasses(variant, className)} {...props} />;
}

type LinkProps = ComponentProps<"a"> & { href: string };

// Every page is rendered for its reader, so fetching ahead would only add load.
export function LinkButton({
  variant = "secondary",
  className,
  ...props
}: LinkProps & { variant?: ButtonVariant }): ReactNode {
  return <Link prefetch={false} className={buttonClasses(variant, className)} {...props} />;
}

export function TextLink({ className, ...props }: LinkProps): ReactNode {
  return (
    <Link
      prefetch={false}
      className={twMerge("font-medium text-accent hover:underline", className)}
      {...props}
    />
  );
}
