// The build puts these two modules beside the scripts that import them. Their types come from npm.
declare module "*/pyodide.mjs" {
  export * from "pyodide";
}
declare module "*/uPlot.esm.js" {
  import uPlot from "uplot";
  export default uPlot;
}
// All that byte_compile.mjs takes from Node.js.
declare module "node:process" {
  export const argv: string[];
  export function cwd(): string;
}
// All that excerpts.js takes from Sphinx's page of search results.
declare const Search: { query(words: string): void; htmlToText(html: string, anchor: string): string };
