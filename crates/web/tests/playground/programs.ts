import assert from "node:assert/strict";
import { exec } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { scenario } from "./visitor.js";

/** The others compile the library, which takes minutes. */
const LANGUAGES = (process.env.LANGUAGES ?? "JavaScript").split(",");

const SCRIPT = `# It's """quoted"" \\n \`\${this}\` "# \u202e 😀\\
#: round 0.5
größe + b == 100.8
größe == 25 @ weak
b == 25 @ weak
solve
c == b + 1`;

for (const language of LANGUAGES) {
  scenario(
    `a script from the page runs in ${language}, by following only the page`,
    async (open, context) => {
      const user = await open();
      await user.click("New script");
      await user.append(SCRIPT);
      await user.click("least-squares");
      await user.click("Install and use");
      await user.click(language, "#languages");
      const [install, program, run] = await user.texts("#steps pre");
      const cwd = mkdtempSync(join(tmpdir(), "hierarchy-"));
      context.after(() => rmSync(cwd, { recursive: true }));
      const save = `printf %s "$PROGRAM" > ${await user.text("#steps code")}`;
      const commands = `set -e\n{\n${install}\n} >&2\n${save}\n${run}`;
      const env = { ...process.env, PROGRAM: program, npm_config_audit: "false" };
      const { stdout } = await promisify(exec)(commands, { cwd, env });
      assert.equal(stdout, "größe = 50.5\nb = 50.5\nc = 51.5\n");
      assert.equal((await user.place("point c"))[0], 51.5);
    },
    "Chromium",
  );
}

scenario("the page gives a program in each language, and leads to the manual", async (open) => {
  const user = await open("#example=form&show=locally-error");
  await user.click("Install and use");
  assert.match(
    await user.text("#steps"),
    /cargo add.*Comparator::LocallyError.*set_grid\(Some\(1\.0\)\).*label == 100/s,
  );
  await user.click("Python", "#languages");
  assert.match(await user.text("#steps"), /pip install.*label == 100.*"locally-error".*grid = 1\n/s);
  for (const address of await user.page.$$eval('a[href^="manual"]', (all) => all.map(({ href }) => href))) {
    await user.page.goto(address);
    assert.notEqual(await user.text("h1"), "");
  }
});

test("each link of the manual leads to a page and a heading of the site", () => {
  for (const name of readdirSync("dist/manual").filter((file) => file.endsWith(".html"))) {
    const links = readFileSync(`dist/manual/${name}`, "utf8").matchAll(/(?:href|src)="(?!https?:)([^"#]*)#?([^"]*)"/g);
    for (const [link, file, heading] of links) {
      const path = join("dist/manual", file || name);
      const isThere = existsSync(path) && (!heading || readFileSync(path, "utf8").includes(`id="${heading}"`));
      assert(isThere, `${link} in ${name}`);
    }
  }
});
