const SQUARINGS = 40;

/** The unit eigenvector of a small positive semi-definite matrix's largest eigenvalue, by repeated squaring. */
export function largestEigenvector(rows: number[][]): number[] {
  const dot = (a: number[], b: number[]): number => a.reduce((total, value, k) => total + value * b[k], 0);
  let power = rows;
  for (let i = 0; i < SQUARINGS; i++) {
    const squared = power.map((row) => power.map((column) => dot(row, column)));
    const size = Math.hypot(...squared.flat());
    power = squared.map((row) => row.map((value) => value / size));
  }
  const [longest] = [...power.keys()].sort((a, b) => power[b][b] - power[a][a]);
  return power[longest].map((value) => value / Math.hypot(...power[longest]));
}
