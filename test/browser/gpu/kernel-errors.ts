// Runs in the page: each kernel beside the CPU code that it is a port of.

import { type FlowProblem, KEPT_AREA, MIN_DENSITY } from '../../../src/flatten/flow/backend.ts';
import { CpuFlow } from '../../../src/flatten/flow/cpu-backend.ts';
import { gradedSea } from '../../../src/flatten/sea/graded-sea.ts';
import * as wasm from '../../../src/flatten/wasm/kernels.generated.js';
import { findAdapter } from '../../../src/gpu/adapter.ts';
import { type BufferName, decodeProgress, encodeSettings } from '../../../src/gpu/buffers.ts';
import { GpuCg } from '../../../src/gpu/conjugate-gradients.ts';
import { Gpu } from '../../../src/gpu/device.ts';
import { GpuFlow } from '../../../src/gpu/flow-gpu.ts';
import { deviceOrder, renumbered } from '../../../src/gpu/numbering.ts';
import { Workspace } from '../../../src/gpu/workspace.ts';
import { signedAreas } from '../../../src/mesh/geometry.ts';
import { boundaryLoops, findTwins } from '../../../src/mesh/topology.ts';
import { firstCollapse } from '../../../src/optimize/line-search.ts';
import { ConjugateGradients } from '../../../src/sparse/conjugate-gradients.ts';
import { meshPattern } from '../../../src/sparse/pattern.ts';
import { gather } from '../../../src/support/arrays.ts';
import { disk, seededRandom } from '../../support/meshes.ts';

const STEP = { dt: 0.1, smoothing: 0.01, populationScale: 1.1 };
const EXACT = 1e-9;
/** Its place in the shaders' `Settings`. */
const TOLERANCE_WORD = 5;

let opening: Promise<Gpu> | undefined;
const sharedGpu = () => {
  // As many workgroups as hardware would get.
  opening ??= findAdapter().then((found) => Gpu.open({ ...found, isSoftware: false }));
  return opening;
};

/** An irregular disk in its sea, with points that f32 holds exactly. */
export function flowProblem(vertices: number): FlowProblem {
  const { positions, indices } = disk(vertices, { seed: vertices });
  const outlines = boundaryLoops(indices, findTwins(indices, vertices));
  const land = positions.filter((_, i) => i % 3 < 2);
  const domain = gradedSea(land, { triangles: indices, outlines, holes: [] });
  const points = domain.points.map(Math.fround);
  const random = seededRandom(vertices);
  const population = signedAreas(points, domain.triangles).map((area, t) =>
    t < domain.landTriangles ? area * (0.5 + random()) * Math.exp(points[2 * domain.triangles[3 * t]]) : 0,
  );
  const pattern = meshPattern(domain.triangles, points.length / 2);
  const excess = new Float64Array(pattern.size).map((_, v) =>
    v < vertices ? 0.5 * Math.sin(3 * points[2 * v]) : 0,
  );
  return { domain, pattern, points, population, excess };
}

/** The largest difference, as a share of the largest value. NaN if anything is. */
function difference(actual: Float64Array, expected: Float64Array): number {
  const largest = (values: Float64Array) =>
    values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return largest(expected.map((value, i) => value - actual[i])) / largest(expected);
}

const field = (values: Float64Array, stride: number, offset: number) =>
  values.filter((_, i) => i % stride === offset);
const ratios = (actual: Float64Array, expected: Float64Array) =>
  difference(
    actual.map((value, i) => value / expected[i]),
    expected.map(() => 1),
  );

async function bench(problem: FlowProblem) {
  const workspace = await Workspace.create(await sharedGpu(), problem);
  const { points, population, pattern, domain } = problem;
  workspace.write('settings', encodeSettings(STEP, domain.firstFixed));
  workspace.run(['measure_triangles', 'assemble_rows']);
  const areas = signedAreas(points, domain.triangles);
  const lump = (amounts: Float64Array) =>
    wasm.lumpToVertices({ triangles: domain.triangles, amounts, vertexCount: pattern.size });
  const mass = lump(areas);
  const load = lump(areas.map((area, t) => STEP.populationScale * population[t] || area));
  const stiffness = new Float64Array(pattern.columns.length);
  wasm.assembleStiffness({ pattern, points, triangles: domain.triangles, areas, out: stiffness });
  const read = async (name: BufferName) =>
    new Float64Array(new Float32Array((await workspace.read(name))[0]));
  return { ...problem, workspace, read, areas, mass, load, stiffness };
}

type Bench = Awaited<ReturnType<typeof bench>>;

/** Queues a few iterations at a time, since in software even those after the end take long. */
async function solve(workspace: Workspace, setUp, size: number, mostIterations: number) {
  const batch = 20;
  new GpuCg(workspace, setUp, size, batch).queue();
  for (let queued = batch; ; queued += batch) {
    const progress = decodeProgress((await workspace.read('progress'))[0]);
    if (progress.done || queued >= mostIterations) return progress;
    workspace.run(['choose_direction', 'advance_solution'], batch);
  }
}

async function assembly({ read, pattern, areas, mass, load, stiffness }: Bench) {
  const lumps = await read('lumps');
  const matrix = (await read('weights')).map((weight) => -weight);
  field(lumps, 3, 2).forEach((diagonal, v) => {
    matrix[pattern.starts[v]] = diagonal;
  });
  return {
    areas: ratios(field(await read('shapes'), 4, 3), areas),
    mass: ratios(field(lumps, 3, 0), mass),
    density: ratios(field(lumps, 3, 1), load),
    laplacian: difference(matrix, stiffness),
  };
}

async function gradient({ workspace, read, points, domain, areas, mass }: Bench) {
  const run = async (excess: Float64Array) => {
    workspace.write(
      'solution',
      new Float32Array(points.length).map((_, i) => (i % 2 ? 0 : excess[i / 2])),
    );
    workspace.run(['face_gradients', 'move_down_gradient']);
  };
  await run(mass.map((_, v) => 0.03 * points[2 * v] - 0.05 * points[2 * v + 1]));
  const linear = (await read('gradients')).map((value, i) => (3 * value) / areas[i >> 1]);
  // It dips below -1, where the density has to be held up.
  const excess = mass.map((_, v) => Math.fround(1.2 * Math.sin(2 * points[2 * v] + points[2 * v + 1])));
  await run(excess);
  const expected = new Float64Array(points.length);
  wasm.vertexGradients({ points, triangles: domain.triangles, areas, mass, field: excess, out: expected });
  const moves = await read('moves');
  return {
    faceGradient: difference(
      linear,
      linear.map((_, i) => (i % 2 ? -0.05 : 0.03)),
    ),
    transfer: difference(
      moves.map((move, i) => (-move * Math.max(1 + excess[i >> 1], MIN_DENSITY)) / STEP.dt),
      expected,
    ),
  };
}

async function guard({ workspace, read, points, domain }: Bench, size: number) {
  const random = seededRandom(1);
  const smoothed = new Float32Array(points.length).map(() => size * (random() - 0.5));
  workspace.write('solution', smoothed);
  workspace.clear('fastest_collapse');
  workspace.run(['take_smoothed_moves', 'find_collapse', 'apply_moves']);
  const move = new Float64Array(smoothed).fill(0, 2 * domain.firstFixed);
  const reach = Math.min(1, firstCollapse(points, move, domain.triangles, KEPT_AREA));
  return {
    reach,
    error: difference(
      await read('next_points'),
      points.map((x, i) => x + reach * move[i]),
    ),
  };
}

export async function kernelErrors(vertices: number) {
  const set = await bench(flowProblem(vertices));
  const { workspace, read, pattern, mass, load, stiffness, excess, points } = set;
  const moves = points.map((x, i) => Math.fround(Math.sin(3 * x) + 0.2 * Math.cos(i)));
  // Solved far more exactly than a flow needs, so that what is compared is the arithmetic and not where it stops.
  const step = { ...STEP, dt: 50 / vertices, smoothing: 10 / vertices };
  const settings = encodeSettings(step, set.domain.firstFixed);
  new Float32Array(settings.buffer)[TOLERANCE_WORD] = 1e-7;
  const solveError = async (setUp, diagonal: Float64Array, time: number, loads: Float64Array[]) => {
    const cpu = new ConjugateGradients(pattern, EXACT);
    cpu.values.set(stiffness.map((value) => time * value));
    for (let v = 0; v < pattern.size; v++) cpu.values[pattern.starts[v]] += diagonal[v];
    cpu.factor();
    for (const axis of loads) cpu.solve(axis);
    workspace.write('settings', settings);
    workspace.write('moves', new Float32Array(moves));
    await solve(workspace, setUp, pattern.size, 300);
    return difference(
      await read('solution'),
      points.map((_, i) => loads[i % 2]?.[i >> 1] ?? 0),
    );
  };
  const result = {
    sizes: [pattern.size, set.areas.length],
    direct: { ...(await assembly(set)), ...(await gradient(set)) },
    solves: {
      carriedDensity: await solveError('set_up_carried_density', mass, step.dt, [
        mass.map((m, v) => m * excess[v]),
      ]),
      trueDensity: await solveError('set_up_true_density', mass, step.dt, [load.map((l, v) => l - mass[v])]),
      smoothing: await solveError(
        'set_up_smoothing',
        load,
        step.smoothing,
        [0, 1].map((k) => load.map((l, v) => l * moves[2 * v + k])),
      ),
    },
    largeMove: await guard(set, 3),
    smallMove: await guard(set, 1e-4),
  };
  workspace.dispose();
  return result;
}

/** Three steps on each back end, of which the second is not kept; the errors are shares of the whole move. */
export async function stepErrors(vertices: number, kind: 'paper' | 'guarded'): Promise<number[]> {
  const problem = flowProblem(vertices);
  const flows = [
    await GpuFlow.open(await sharedGpu(), problem),
    new CpuFlow(problem, new ConjugateGradients(problem.pattern, EXACT)),
  ];
  const errors: number[] = [];
  for (const [dt, isKept] of [
    [0.1, true],
    [0.3, false],
    [0.02, true],
  ] as const) {
    const [actual, expected] = await Promise.all(
      flows.map(async (flow) => {
        const { points } = await (kind === 'paper' ? flow.paperStep(dt) : flow.guardedStep({ ...STEP, dt }));
        if (isKept) flow.keep();
        return points.map((x, i) => x - problem.points[i]);
      }),
    );
    errors.push(difference(actual, expected));
  }
  flows[0].dispose();
  return errors;
}

/** For the first solve of a flow: on the device and by its twin, with levels and without. */
export async function iterationCounts(vertices: number) {
  const given = flowProblem(vertices);
  const { workspace, pattern, domain, mass, load, stiffness } = await bench(
    renumbered(given, deviceOrder(given)),
  );
  const counts = [];
  for (const isMultilevel of [true, false]) {
    workspace.write('settings', encodeSettings(STEP, domain.firstFixed, isMultilevel));
    const { iterations } = await solve(workspace, 'set_up_true_density', pattern.size, 400);
    const cpu = new ConjugateGradients(
      pattern,
      undefined,
      isMultilevel ? gather(given.points, 2, deviceOrder(given)) : undefined,
    );
    cpu.values.set(stiffness.map((value) => STEP.dt * value));
    for (let v = 0; v < pattern.size; v++) cpu.values[pattern.starts[v]] += mass[v];
    cpu.factor();
    cpu.solve(load.map((l, v) => l - mass[v]));
    counts.push({ gpu: iterations, cpu: cpu.iterations });
  }
  workspace.dispose();
  return counts;
}

/** Solves with a matrix that is positive definite, one that is not, and a load whose square f32 barely holds. */
export async function breakdowns() {
  const { workspace, pattern, domain } = await bench(flowProblem(613));
  const outcome = async (step) => {
    workspace.write('settings', encodeSettings({ ...STEP, ...step }, domain.firstFixed));
    workspace.run(['assemble_rows']);
    new GpuCg(workspace, 'set_up_true_density', pattern.size, 100).queue();
    const [progress, solution] = await workspace.read('progress', 'solution');
    const numbers = [...new Float32Array(progress.slice(12)), ...new Float32Array(solution)];
    return { brokeDown: decodeProgress(progress).brokeDown, isFinite: numbers.every(Number.isFinite) };
  };
  const outcomes = {
    sound: await outcome({}),
    indefinite: await outcome({ dt: -1 }),
    huge: await outcome({ populationScale: 1e15 }),
  };
  workspace.dispose();
  return outcomes;
}
