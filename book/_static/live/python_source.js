// The Python that the controls stand for.
import { complete, isNumber } from "./parameters.js";

/** @import { Values } from "./parameters.js" */

/**
 * Python refuses the leading zeros of 007. What is no number becomes a string, and so never code.
 * @param {string} text
 */
function literal(text) {
  return isNumber(text) ? text.replace(/^([-+]?)0+(?=\d)/, "$1") : JSON.stringify(text);
}

/**
 * @param {Values} all
 * @param {...(string | false)} names
 */
function keywords(all, ...names) {
  return names.flatMap((name) => (name ? `${name}=${literal(all[name])}` : [])).join(", ");
}

/**
 * The function `drive`, or nothing if the wells are left alone.
 * @param {Values} all
 */
function driveFor(all) {
  const [omega, left, right] = [all.omega, all.drive1, all.drive2].map(literal);
  const [factor, start, length] = [all.pulse, all.pulse_start, all.pulse_length].map(literal);
  const isShaken = Number(all.omega) !== 0 && (Number(all.drive1) !== 0 || Number(all.drive2) !== 0);
  const lines = [];
  if (Number(all.pulse) !== 1) {
    lines.push(`pulse = ${factor} if ${start} <= t < ${start} + ${length} else 1`);
    const wave = `np.sin(${omega} * t)`;
    lines.push(isShaken ? `return pulse * (1 + ${left} * ${wave}), 1 + ${right} * ${wave}` : "return pulse, 1");
  } else if (isShaken) {
    lines.push(`return 1 + np.outer(np.sin(${omega} * t), [${left}, ${right}])`);
  } else {
    return "";
  }
  return `def drive(t):
    """The factors for the left well and the right well."""
    ${lines.join("\n    ")}

`;
}

/**
 * @param {Values} all
 * @param {string} more Further arguments of the problem.
 */
function problemFor(all, more) {
  if (all.start === "packet") {
    const coupling = literal(all.coupling);
    return `speed = ${literal(all.speed)}  # a packet moves at twice its wavenumber
packet = qb.State.packet(${keywords(all, "a", "centre", "width")}, wavenumber=speed / 2)
problem = qb.Problem(packet, couplings=[${coupling}, ${coupling}], ${keywords(all, "sigma")}${more})`;
  }
  const well = keywords(all, "a", "gamma1", "gamma2", Number(all.dimension) !== 1 && "dimension");
  const start = keywords(all, "alpha", all.beta !== "" && "beta", "sigma", Number(all.feedback) !== 1 && "feedback");
  return `well = qb.DoubleWell(${well})
problem = qb.Problem.beating(well, ${start}${more})`;
}

/** @param {Values} values */
export function pythonFor(values) {
  const all = complete(values);
  const drive = driveFor(all);
  const accuracy = all.method === "adaptive" ? keywords(all, "tol") : keywords(all, "method", "steps");
  return `import numpy as np
import quantum_beating as qb

${drive}${problemFor(all, drive && ", drive=drive")}
solution = qb.solve(problem, ${keywords(all, "t_end")}, ${accuracy}, partial=True)
`;
}
