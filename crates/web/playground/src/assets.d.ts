// What the bundler makes of these files.

declare module "*.txt" {
  const text: string;
  export default text;
}

declare module "*.mjs" {
  const text: string;
  export default text;
}

declare module "*.py" {
  const text: string;
  export default text;
}

declare module "*.rs" {
  const text: string;
  export default text;
}

declare module "*.wasm" {
  const bytes: Uint8Array;
  export default bytes;
}
