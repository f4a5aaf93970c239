/** The largest share of one piece's triangles that may be outliers. */
const MOST_OUTLIERS = 0.03;

/**
 * Outliers are triangles whose area error is over the tolerance. The whole map may have a certain number, and what the easy
 * pieces do not use of it goes to the hard ones.
 */
export class OutlierBudget {
  private outliers: number;
  /** The outliers of each unfinished piece when it was last measured, and their sum. */
  private readonly claims = new Map<number, number>();
  private claimed = 0;

  constructor(
    private readonly evenShare: number,
    private triangles: number,
  ) {
    this.outliers = evenShare * triangles;
  }

  claim(piece: number, outliers: number): void {
    this.claimed += outliers - (this.claims.get(piece) ?? 0);
    this.claims.set(piece, outliers);
  }

  /** A piece gets more than an even share only of what the others do not need, since one of them may never do better. */
  shareFor(piece: number, triangles: number): number {
    const unclaimed = this.outliers - this.claimed + (this.claims.get(piece) ?? 0);
    const spare = Math.max(this.evenShare, unclaimed / triangles);
    return Math.max(0, Math.min(MOST_OUTLIERS, this.outliers / this.triangles, spare));
  }

  settle(piece: number, triangles: number, outliers: number): void {
    this.claim(piece, 0);
    this.triangles -= triangles;
    this.outliers -= outliers;
  }
}
