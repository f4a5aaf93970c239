import {
  BufferAttribute,
  BufferGeometry,
  Color,
  DoubleSide,
  Mesh,
  MeshBasicMaterial,
  Points,
  ShaderMaterial,
  Vector4,
} from 'three';
import { LineMaterial } from 'three/addons/lines/LineMaterial.js';
import { LineSegments2 } from 'three/addons/lines/LineSegments2.js';
import { LineSegmentsGeometry } from 'three/addons/lines/LineSegmentsGeometry.js';
import { DIFFUSED_SCALE, placeOn } from './color-scales.ts';

// Each of these hides itself when given nothing. three frees a buffer only with its geometry, so new data
// gets a new geometry.

/** Straight lines of a fixed width in pixels. */
export class Lines {
  readonly object: LineSegments2;

  constructor(color: string, linewidth: number) {
    this.object = new LineSegments2(new LineSegmentsGeometry(), new LineMaterial({ color, linewidth }));
    Object.assign(this.object, { frustumCulled: false, visible: false });
  }

  /** x, y, z for both ends of each line. */
  show(ends: Float32Array | undefined): void {
    this.object.visible = ends !== undefined && ends.length > 0;
    if (!ends?.length) return;
    this.object.geometry.dispose();
    this.object.geometry = new LineSegmentsGeometry().setPositions(ends);
  }
}

function flatGeometry(points: Float32Array): BufferGeometry {
  return new BufferGeometry().setAttribute('position', new BufferAttribute(points, 2));
}

/** The sea around the flat map, as a wireframe. */
export class Sea {
  readonly object = new Mesh(
    new BufferGeometry(),
    new MeshBasicMaterial({ color: '#41688f', wireframe: true, side: DoubleSide, depthWrite: false }),
  );

  constructor() {
    Object.assign(this.object, { frustumCulled: false, visible: false });
  }

  show(sea: { points: Float32Array; triangles: Uint32Array } | undefined): void {
    this.object.visible = sea !== undefined && sea.triangles.length > 0;
    if (!sea?.triangles.length) return;
    this.object.geometry.dispose();
    this.object.geometry = flatGeometry(sea.points).setIndex(new BufferAttribute(sea.triangles, 1));
  }
}

/** The colour of the view behind it. */
const CALM_SEA = '#222833';

/** The sea, which is dark at its resting density, and takes on the land's colours where it is more or less dense. */
export class SeaDensity {
  readonly object = new Mesh(
    new BufferGeometry(),
    new MeshBasicMaterial({ vertexColors: true, side: DoubleSide, depthWrite: false }),
  );
  private readonly ramp = Array.from({ length: 129 }, (_, i) =>
    new Color(CALM_SEA).lerp(
      new Color(DIFFUSED_SCALE.ramp(Number(i > 64))),
      0.5 * Math.min(1, Math.abs(i - 64) / 40),
    ),
  );

  constructor() {
    Object.assign(this.object, { frustumCulled: false, visible: false });
  }

  show(sea: { points: Float32Array; triangles: Uint32Array; densities: Float32Array } | undefined): void {
    this.object.visible = sea !== undefined;
    if (!sea) return;
    const [colors, place] = [new Float32Array(3 * sea.densities.length), placeOn(DIFFUSED_SCALE)];
    for (let v = 0; v < sea.densities.length; v++)
      this.ramp[Math.round(128 * place(sea.densities[v]))].toArray(colors, 3 * v);
    this.object.geometry.dispose();
    this.object.geometry = flatGeometry(sea.points)
      .setIndex(new BufferAttribute(sea.triangles, 1))
      .setAttribute('color', new BufferAttribute(colors, 3));
  }
}

/** Round dots on the flat map. They are left out where they would run together. */
export class Dots {
  private spacing = 1;
  readonly object = new Points(
    new BufferGeometry(),
    new ShaderMaterial({
      uniforms: { size: { value: 1 } },
      transparent: true,
      depthTest: false,
      vertexShader: `uniform float size;
        void main() { gl_PointSize = size + 1.0; gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0); }`,
      fragmentShader: `uniform float size;
        void main() { gl_FragColor = vec4(0.06, 0.08, 0.11, clamp((0.5 - length(gl_PointCoord - 0.5)) * (size + 1.0), 0.0, 1.0)); }`,
    }),
  );

  constructor() {
    Object.assign(this.object, { frustumCulled: false, visible: false });
    this.object.onBeforeRender = (renderer, _scene, { projectionMatrix }) => {
      const pixels =
        (this.spacing * projectionMatrix.elements[5] * renderer.getViewport(new Vector4()).w) / 2;
      const { material } = this.object;
      material.uniforms.size.value = pixels < 6 ? -1 : Math.min(0.28 * pixels, 5) * renderer.getPixelRatio();
      material.uniformsNeedUpdate = true;
    };
  }

  show(dots: { points: Float32Array; depths?: Float32Array; spacing: number } | undefined): void {
    this.object.visible = dots !== undefined;
    if (!dots) return;
    const { points, depths } = dots;
    this.spacing = dots.spacing;
    this.object.geometry.dispose();
    this.object.geometry = flatGeometry(points);
    // On the sphere, those behind are hidden by it, and the rest are lifted clear of its faces.
    this.object.material.depthTest = depths !== undefined;
    if (!depths) return;
    const places = new Float32Array(3 * depths.length).map(
      (_, i) => 1.01 * (i % 3 < 2 ? points[i - Math.floor(i / 3)] : depths[(i - 2) / 3]),
    );
    this.object.geometry.setAttribute('position', new BufferAttribute(places, 3));
  }
}
