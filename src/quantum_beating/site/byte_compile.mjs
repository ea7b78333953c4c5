// node byte_compile.mjs NAME...
// In the current folder, which holds Pyodide and byte_compile.py, compiles each sources/NAME to compiled/NAME.
import { argv, cwd } from "node:process";
import { loadPyodide } from "./pyodide.mjs";

const python = await loadPyodide();
python.mountNodeFS("/folder", cwd());
python.FS.chdir("/folder");
const { compile_archive } = python.pyimport("byte_compile");
for (const name of argv.slice(2)) compile_archive(`sources/${name}`, `compiled/${name}`);
