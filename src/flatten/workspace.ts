import { tieTriangles } from '../optimize/constraints.ts';
import { NewtonSystem } from '../optimize/newton-system.ts';
import { Cholesky } from '../sparse/cholesky.ts';
import { CG_TOLERANCE, ConjugateGradients } from '../sparse/conjugate-gradients.ts';
import { type Analysis, analyse, analyseAgain, type MeshPattern, meshPattern } from '../sparse/pattern.ts';
import { concatenated } from '../support/arrays.ts';
import type { SymmetricSolver } from './flow/cpu-backend.ts';
import type { Domain } from './sea/domain.ts';
import type { LinearSolver } from './types.ts';

/** One domain and what is worked out from its connectivity: each part once, and only when it is needed. */
export class Workspace {
  readonly pattern: MeshPattern;
  private analysed: Analysis | undefined;
  private scalar: SymmetricSolver | undefined;
  private newton: NewtonSystem | undefined;

  /** Its points may be replaced, but not its triangles. `earlier` is of the same vertices, joined much as they are now. */
  constructor(
    public domain: Domain,
    private readonly earlier?: Analysis,
  ) {
    const { triangles, ties, points } = domain;
    this.pattern = meshPattern(
      ties ? concatenated([triangles, tieTriangles(ties)]) : triangles,
      points.length / 2,
    );
  }

  flowSolver(kind: LinearSolver): SymmetricSolver {
    this.scalar ??=
      kind === 'cholesky'
        ? new Cholesky(this.analysis())
        : new ConjugateGradients(this.pattern, CG_TOLERANCE, kind === 'cg' ? this.domain.points : undefined);
    return this.scalar;
  }

  newtonSystem(): NewtonSystem {
    this.newton ??= new NewtonSystem(this.pattern, this.analysis(), this.domain.firstFixed, this.domain.ties);
    return this.newton;
  }

  /** Gives up the factors' memory. */
  release(): void {
    if (this.scalar instanceof Cholesky) this.scalar.release();
    this.newton?.release();
    [this.scalar, this.newton] = [undefined, undefined];
  }

  analysis(): Analysis {
    this.analysed ??= this.earlier ? analyseAgain(this.pattern, this.earlier) : analyse(this.pattern);
    return this.analysed;
  }
}
