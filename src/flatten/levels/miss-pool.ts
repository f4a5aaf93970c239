/** The share of one piece's triangles that may miss the tolerance, if the others leave that much. */
const MOST_MISSES = 0.03;

/** The triangles that may miss the tolerance are one pool. What the easy pieces leave of it goes to the hard ones. */
export class MissPool {
  private misses: number;
  /** What each unfinished piece missed when it was last measured, and the sum of that. */
  private readonly claims = new Map<number, number>();
  private claimed = 0;

  constructor(
    private readonly evenShare: number,
    private triangles: number,
  ) {
    this.misses = evenShare * triangles;
  }

  claim(piece: number, misses: number): void {
    this.claimed += misses - (this.claims.get(piece) ?? 0);
    this.claims.set(piece, misses);
  }

  /** A piece gets more than an even share only of what the others do not need, since one of them may never do better. */
  shareFor(piece: number, triangles: number): number {
    const unclaimed = this.misses - this.claimed + (this.claims.get(piece) ?? 0);
    const spare = Math.max(this.evenShare, unclaimed / triangles);
    return Math.max(0, Math.min(MOST_MISSES, this.misses / this.triangles, spare));
  }

  settle(piece: number, triangles: number, misses: number): void {
    this.claim(piece, 0);
    this.triangles -= triangles;
    this.misses -= misses;
  }
}
