// What a module may import besides code.

declare module "*.module.css" {
  const classes: Readonly<Record<string, string>>;
  export default classes;
}

declare module "*.css" {}

declare module "*.svg" {
  const dataUrl: string;
  export default dataUrl;
}

declare module "*.png" {
  const dataUrl: string;
  export default dataUrl;
}

declare module "*.jpg" {
  const dataUrl: string;
  export default dataUrl;
}
