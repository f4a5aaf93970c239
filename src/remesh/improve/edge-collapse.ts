import { areaVector } from '../../mesh/geometry.ts';
import { nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import { cosine, dot, newVector, squaredDistance } from '../triangle-measures.ts';
import { type EditableMesh, fanNormal, Role } from './editable-mesh.ts';

const before = newVector();
const after = newVector();
const mean = newVector();

/** Merges vertices into their neighbours where that keeps the topology, the curves and the facing. */
export class Collapser {
  /** The least cosine between a triangle's normals before and after. */
  private readonly leastCosine: number;
  private readonly mesh: EditableMesh;
  private readonly marks: Uint32Array;
  private mark = 0;

  /** No vertex may be added to the mesh while this is in use. */
  constructor(mesh: EditableMesh, leastCosine = 0.5) {
    this.leastCosine = leastCosine;
    this.mesh = mesh;
    this.marks = new Uint32Array(mesh.vertexCount);
  }

  /** Merges `gone`, one end of the edge h, into the other end if it can. */
  tryCollapse(h: number, gone: number): boolean {
    const { mesh } = this;
    const role = mesh.roles[gone];
    if (role === Role.fixed || (role === Role.oldOnCurve && !mesh.onCurve[h])) return false;
    const kept = mesh.triangles[h] + mesh.triangles[nextHalfEdge(h)] - gone;
    if (!this.keepsFacing(gone, kept) || !this.keepsTopology(h, gone, kept)) return false;
    mesh.collapse(h, gone);
    return true;
  }

  private keepsFacing(gone: number, kept: number): boolean {
    const { mesh } = this;
    const { positions, triangles } = mesh;
    const count = mesh.gatherFan(gone);
    for (let i = 0; i < count; i++) {
      const b = triangles[nextHalfEdge(mesh.fan[i])];
      const c = triangles[previousHalfEdge(mesh.fan[i])];
      if (b === kept || c === kept) continue;
      areaVector(positions, gone, b, c, before);
      areaVector(positions, kept, b, c, after);
      const noArea = 1e-14 * squaredDistance(positions, b, c) ** 2;
      if (dot(after, after) <= noArea) {
        if (dot(before, before) > noArea) return false;
      } else if (!(cosine(before, after) > this.leastCosine)) {
        // A sliver's own normal means little.
        if (cosine(fanNormal(mesh, count, mean), after) < this.leastCosine) return false;
      }
    }
    return true;
  }

  /** The link condition: the ends share no neighbour but the tips of the edge's own triangles. */
  private keepsTopology(h: number, gone: number, kept: number): boolean {
    const { mesh, marks } = this;
    const { triangles, twins, onCurve } = mesh;
    const other = twins[h] < 0 ? h : twins[h];
    if (onCurve[nextHalfEdge(h)] && onCurve[previousHalfEdge(h)]) return false;
    if (onCurve[nextHalfEdge(other)] && onCurve[previousHalfEdge(other)]) return false;
    const mark = ++this.mark;
    const goneCount = mesh.gatherFan(gone);
    for (let i = 0; i < goneCount; i++) {
      marks[triangles[nextHalfEdge(mesh.fan[i])]] = mark;
      marks[triangles[previousHalfEdge(mesh.fan[i])]] = mark;
    }
    const tip = triangles[previousHalfEdge(h)];
    const otherTip = triangles[previousHalfEdge(other)];
    marks[tip] = marks[otherTip] = 0;
    for (let i = mesh.gatherFan(kept) - 1; i >= 0; i--) {
      const b = triangles[nextHalfEdge(mesh.fan[i])];
      const c = triangles[previousHalfEdge(mesh.fan[i])];
      if (marks[b] === mark || marks[c] === mark) return false;
      // A tetrahedron would become two triangles back to back.
      if (goneCount === 3 && ((b === tip && c === otherTip) || (c === tip && b === otherTip))) return false;
    }
    return true;
  }
}
