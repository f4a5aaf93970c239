import { nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import type { EditableMesh } from './editable-mesh.ts';

const ring: number[] = [];

/**
 * Whether merging `gone` into `kept`, along the edge h, keeps the topology and lays no curve on another: the ends share
 * no neighbour but the tips of the edge's own triangles.
 */
export function keepsTopology(mesh: EditableMesh, h: number, gone: number, kept: number): boolean {
  const { triangles, twins, onCurve } = mesh;
  const other = twins[h] < 0 ? h : twins[h];
  if (onCurve[nextHalfEdge(h)] && onCurve[previousHalfEdge(h)]) return false;
  if (onCurve[nextHalfEdge(other)] && onCurve[previousHalfEdge(other)]) return false;
  const tip = triangles[previousHalfEdge(h)];
  const otherTip = triangles[previousHalfEdge(other)];
  const goneCount = mesh.gatherFan(gone);
  ring.length = 0;
  for (let i = 0; i < goneCount; i++) {
    const b = triangles[nextHalfEdge(mesh.fan[i])];
    const c = triangles[previousHalfEdge(mesh.fan[i])];
    if (b !== tip && b !== otherTip) ring.push(b);
    if (twins[previousHalfEdge(mesh.fan[i])] < 0 && c !== tip && c !== otherTip) ring.push(c);
  }
  for (let i = mesh.gatherFan(kept) - 1; i >= 0; i--) {
    const b = triangles[nextHalfEdge(mesh.fan[i])];
    const c = triangles[previousHalfEdge(mesh.fan[i])];
    if (ring.includes(b) || ring.includes(c)) return false;
    // A tetrahedron would become two triangles back to back.
    if (goneCount === 3 && ((b === tip && c === otherTip) || (c === tip && b === otherTip))) return false;
  }
  return true;
}
