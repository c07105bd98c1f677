// node build.js FOLDER writes the files that the server embeds. tools/dashboard runs it.

import { copyFileSync, readFileSync } from "node:fs";
import { buildSync } from "esbuild";

const folder = process.argv[2];
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const licence = (name) =>
  `/*! ${name} ${dependencies[name]}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}*/`;

buildSync({
  entryPoints: ["src/main.ts", "src/style.css"].map((file) => ({ in: file, out: "dashboard" })),
  outdir: folder,
  bundle: true,
  minify: true,
  lineLimit: 200,
  target: "es2022",
  banner: {
    js: `/* Made by tools/dashboard. */\n${Object.keys(dependencies).map(licence).join("\n")}`,
    css: "/* Made by tools/dashboard. It includes uPlot's styles, whose licence is in dashboard.js. */",
  },
});
for (const file of ["index.html", "icon.svg"]) copyFileSync(`src/${file}`, `${folder}/${file}`);
