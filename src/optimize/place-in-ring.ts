// Puts a vertex back into the ring that it was collapsed from. The fan from the ring's first point is unfolded, so there
// is always a place beside that point from which every triangle is unfolded too.

/** Least squares are trusted while every triangle has this share of its target. */
const ROOMY = 0.3;
const MOST_STEPS = 40;

export class RingPlacer {
  /** Each triangle's target area, in any unit. The caller fills them, and the `bases` and `slopes`. */
  readonly targetAreas = new Float64Array(64);
  /** The answer, from the ring's first point. */
  readonly place = new Float64Array(2);
  /** Twice the area of triangle i is bases[i] + slopes[2 i] x + slopes[2 i + 1] y. `solve` puts that over twice its target. */
  readonly bases = new Float64Array(64);
  readonly slopes = new Float64Array(2 * 64);

  /** Finds where the triangles' areas are nearest to their target areas. */
  solve(count: number): void {
    const { targetAreas, bases, slopes, place } = this;
    let area = 0;
    let target = 0;
    for (let i = 0; i < count; i++) {
      area += bases[i];
      target += targetAreas[i];
    }
    for (let i = 0; i < count; i++) {
      const inverse = target / (area * targetAreas[i]);
      bases[i] *= inverse;
      slopes[2 * i] *= inverse;
      slopes[2 * i + 1] *= inverse;
    }
    place[0] = place[1] = 0;
    this.step(count, false);
    let tightest = Infinity;
    for (let i = 0; i < count; i++) tightest = Math.min(tightest, this.shareOf(i));
    if (tightest > ROOMY) return;
    this.leaveFirstPoint(count);
    for (let step = 0; step < MOST_STEPS && this.step(count, true) > 0.1; step++);
  }

  private shareOf(i: number): number {
    return this.bases[i] + this.slopes[2 * i] * this.place[0] + this.slopes[2 * i + 1] * this.place[1];
  }

  /** Moves by (x, y), but only so far that each triangle keeps `kept` of its area. Gives the largest relative change. */
  private advance(count: number, x: number, y: number, kept: number): number {
    let reach = 1;
    let largest = 0;
    for (let i = 0; i < count; i++) {
      const change = (this.slopes[2 * i] * x + this.slopes[2 * i + 1] * y) / this.shareOf(i);
      if (change * reach < kept - 1) reach = (kept - 1) / change;
      largest = Math.max(largest, Math.abs(change));
    }
    this.place[0] += reach * x;
    this.place[1] += reach * y;
    return largest;
  }

  /** Along the bisector of the two triangles that have no area there. */
  private leaveFirstPoint(count: number): void {
    const { slopes, place } = this;
    const last = 2 * count - 2;
    const [a, b] = [Math.hypot(slopes[0], slopes[1]), Math.hypot(slopes[last], slopes[last + 1])];
    const x = slopes[0] / a + slopes[last] / b;
    const y = slopes[1] / a + slopes[last + 1] / b;
    const length = 1 / Math.max(slopes[0] * x + slopes[1] * y, slopes[last] * x + slopes[last + 1] * y);
    place[0] = place[1] = 0;
    this.advance(count, length * x, length * y, 0.5);
  }

  /** A Newton step on the sum of the squared errors or, with the `barrier`, of share + 1 / share. */
  private step(count: number, barrier: boolean): number {
    const { slopes, targetAreas, place } = this;
    let xx = 0;
    let xy = 0;
    let yy = 0;
    let x = 0;
    let y = 0;
    for (let i = 0; i < count; i++) {
      const share = this.shareOf(i);
      const pull = targetAreas[i] * (barrier ? 1 / (share * share) - 1 : 1 - share);
      const stiffness = targetAreas[i] * (barrier ? 2 / (share * share * share) : 1);
      x += pull * slopes[2 * i];
      y += pull * slopes[2 * i + 1];
      xx += stiffness * slopes[2 * i] * slopes[2 * i];
      xy += stiffness * slopes[2 * i] * slopes[2 * i + 1];
      yy += stiffness * slopes[2 * i + 1] * slopes[2 * i + 1];
    }
    const determinant = xx * yy - xy * xy;
    const moveX = (yy * x - xy * y) / determinant;
    const moveY = (xx * y - xy * x) / determinant;
    if (barrier) return determinant > 0 ? this.advance(count, moveX, moveY, 0.5) : 0;
    place[0] = moveX;
    place[1] = moveY;
    return 0;
  }
}
