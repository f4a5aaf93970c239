import { nextHalfEdge, previousHalfEdge } from '../../mesh/topology.ts';
import type { SurfaceWalker } from '../closest-point.ts';
import { cosineOfDegrees, newVector, sharpestCosine } from '../triangle-measures.ts';
import { type EditableMesh, fanNormal, Role } from './editable-mesh.ts';

/** Moves under this share of an edge are not worth a walk. */
const LEAST_MOVE = 0.025;
/** No move may turn a triangle further than this from its vertex's normal, unless one already is. */
const LEAST_FACING = 0.3;
/** A triangle with an angle under this is part of a stretched lattice. */
const STRETCHED_COSINE = cosineOfDegrees(49);
/** The share of each of two edges that a shaken vertex moves along. */
const SHAKE = 0.25;

/** Moves single vertices over the surface without folding their triangles. */
export class Mover {
  private readonly mesh: EditableMesh;
  private readonly walker: SurfaceWalker;
  private readonly normal = newVector();
  /** x, y, z of where the vertex is to go. */
  private readonly goal = new Float64Array(3);

  constructor(mesh: EditableMesh, walker: SurfaceWalker) {
    this.mesh = mesh;
    this.walker = walker;
  }

  /** Moves v in its tangent plane to the centre of its triangles, weighted by area and fineness. */
  centre(v: number, overshoot: number): void {
    const { mesh, normal, goal } = this;
    const count = mesh.gatherFan(v);
    const { positions, triangles, sizes, fan } = mesh;
    const x = positions[3 * v];
    const y = positions[3 * v + 1];
    const z = positions[3 * v + 2];
    let nx = 0;
    let ny = 0;
    let nz = 0;
    let dx = 0;
    let dy = 0;
    let dz = 0;
    let total = 0;
    for (let i = 0; i < count; i++) {
      const b = triangles[nextHalfEdge(fan[i])];
      const c = triangles[previousHalfEdge(fan[i])];
      const ux = positions[3 * b] - x;
      const uy = positions[3 * b + 1] - y;
      const uz = positions[3 * b + 2] - z;
      const vx = positions[3 * c] - x;
      const vy = positions[3 * c + 1] - y;
      const vz = positions[3 * c + 2] - z;
      const ax = uy * vz - uz * vy;
      const ay = uz * vx - ux * vz;
      const az = ux * vy - uy * vx;
      // At power 2 a fine region drains into the graded band around it; at 3 it drains the coarse one.
      const size = sizes[v] + sizes[b] + sizes[c];
      const weight = Math.sqrt(ax * ax + ay * ay + az * az) / (size * size * Math.sqrt(size));
      nx += ax;
      ny += ay;
      nz += az;
      dx += weight * (ux + vx);
      dy += weight * (uy + vy);
      dz += weight * (uz + vz);
      total += weight;
    }
    const lift = (dx * nx + dy * ny + dz * nz) / (nx * nx + ny * ny + nz * nz);
    const scale = overshoot / (3 * total);
    dx = (dx - lift * nx) * scale;
    dy = (dy - lift * ny) * scale;
    dz = (dz - lift * nz) * scale;
    if (!(dx * dx + dy * dy + dz * dz > (LEAST_MOVE * sizes[v]) ** 2)) return;
    normal[0] = nx;
    normal[1] = ny;
    normal[2] = nz;
    goal[0] = x + dx;
    goal[1] = y + dy;
    goal[2] = z + dz;
    this.walker.aim(goal);
    this.walker.walkFrom(mesh.hosts[v]);
    this.follow(v, count, LEAST_FACING);
  }

  /** Moves v part of the way into one of its triangles, chosen by a hash, if that triangle is stretched. */
  shake(v: number): void {
    const { mesh, goal } = this;
    const { positions, triangles } = mesh;
    const hash = Math.imul(Math.imul(v, 0x9e3779b1) ^ (v >>> 3) ^ 0x5bd1, 0x85ebca6b) >>> 20;
    const count = mesh.gatherFan(v);
    const b = triangles[nextHalfEdge(mesh.fan[hash % count])];
    const c = triangles[previousHalfEdge(mesh.fan[hash % count])];
    if (sharpestCosine(positions, v, b, c) < STRETCHED_COSINE) return;
    for (let k = 0; k < 3; k++) {
      goal[k] =
        (1 - 2 * SHAKE) * positions[3 * v + k] + SHAKE * (positions[3 * b + k] + positions[3 * c + k]);
    }
    this.walker.aim(goal);
    this.walker.walkFrom(mesh.hosts[v]);
    this.jump(v, LEAST_FACING);
  }

  /** Takes v to where the walker stands, unless a triangle's cosine to its normal would fall below `leastFacing`. */
  jump(v: number, leastFacing: number): boolean {
    const { mesh, normal } = this;
    const count = mesh.gatherFan(v);
    fanNormal(mesh, count, normal);
    return this.follow(v, count, leastFacing);
  }

  /** Takes v to where the walker stands, unless that turns one of its `count` triangles away. */
  private follow(v: number, count: number, leastFacing: number): boolean {
    const { mesh, goal, walker } = this;
    walker.write(goal);
    const facing = this.facing(goal, 0, count);
    if (!(facing > leastFacing) && !(facing > this.facing(mesh.positions, v, count))) return false;
    for (let k = 0; k < 3; k++) mesh.positions[3 * v + k] = goal[k];
    mesh.hosts[v] = walker.triangle;
    return true;
  }

  /** The least cosine between `normal` and the fan's triangles with their apex at point `index` of `apexes`. */
  private facing(apexes: Float64Array, index: number, count: number): number {
    const { positions, triangles, fan } = this.mesh;
    const { normal } = this;
    const x = apexes[3 * index];
    const y = apexes[3 * index + 1];
    const z = apexes[3 * index + 2];
    let least = Infinity;
    for (let i = 0; i < count; i++) {
      const b = 3 * triangles[nextHalfEdge(fan[i])];
      const c = 3 * triangles[previousHalfEdge(fan[i])];
      const ux = positions[b] - x;
      const uy = positions[b + 1] - y;
      const uz = positions[b + 2] - z;
      const vx = positions[c] - x;
      const vy = positions[c + 1] - y;
      const vz = positions[c + 2] - z;
      const ax = uy * vz - uz * vy;
      const ay = uz * vx - ux * vz;
      const az = ux * vy - uy * vx;
      const along =
        (ax * normal[0] + ay * normal[1] + az * normal[2]) / Math.sqrt(ax * ax + ay * ay + az * az + 1e-300);
      if (along < least) least = along;
    }
    return least / Math.sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
  }
}

/** One sweep that evens out the free vertices. Going past the centre, by a factor under 2, spreads a change faster. */
export function relax(mesh: EditableMesh, walker: SurfaceWalker, overshoot: number): void {
  const mover = new Mover(mesh, walker);
  for (let v = 0; v < mesh.vertexCount; v++) if (mesh.roles[v] === Role.free) mover.centre(v, overshoot);
}

/** A stretched lattice is a balance that relaxation cannot leave. This upsets it without changing its density. */
export function shake(mesh: EditableMesh, walker: SurfaceWalker): void {
  const mover = new Mover(mesh, walker);
  for (let v = 0; v < mesh.vertexCount; v++) if (mesh.roles[v] === Role.free) mover.shake(v);
}
