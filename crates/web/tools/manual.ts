/** Makes the site's copy of the manual from the README and `docs`. */

import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { Marked, type Token } from "marked";
import { gfmHeadingId } from "marked-gfm-heading-id";

const FOLDER = "dist/manual";

function adapt(token: Token): void {
  if ((token.type === "link" || token.type === "image") && !/^\w+:/.test(token.href)) {
    const path: string = token.href
      .replace("../README.md", "index.md")
      .replace(/^docs\//, "")
      .replace(/^LICENSE/, "../$&");
    token.href = path.replace(/\.md(?=#|$)/, ".html");
  }
  // These lines are only for the tests, and rustdoc hides them too.
  if (token.type === "code" && token.lang?.startsWith("rust")) token.text = token.text.replace(/^# .*\n?/gm, "");
}

function writePage(source: string, name: string): void {
  const body = new Marked(gfmHeadingId(), { walkTokens: adapt }).parse(readFileSync(source, "utf8"), { async: false });
  const page = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${/<h1.*?>(.*?)<\/h1>/.exec(body)?.[1]}</title>
<link rel="icon" href="../icon.svg">
<link rel="stylesheet" href="../manual.css">
<nav><a href="index.html#manual">Contents</a> <a href="../index.html">Playground</a></nav>
<main>${body}</main>
`;
  writeFileSync(`${FOLDER}/${name}.html`, page);
}

mkdirSync(FOLDER, { recursive: true });
writePage("../../README.md", "index");
for (const name of readdirSync("../../docs")) {
  if (name.endsWith(".md")) writePage(`../../docs/${name}`, name.slice(0, -3));
  else cpSync(`../../docs/${name}`, `${FOLDER}/${name}`, { recursive: true });
}
