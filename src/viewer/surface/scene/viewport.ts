import { signal } from '@preact/signals-core';
import * as THREE from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { once } from '../../../support/once.ts';
import { byId, element } from '../../shell/dom.ts';
import type { Square } from '../playback/player.ts';
import { follow, onCleanup } from '../state/scope.ts';

export const SIDES = ['surface', 'flat'] as const;
export type ViewName = (typeof SIDES)[number] | 'twin';

const FIELD_OF_VIEW = 28;
const HALF_ANGLE = (FIELD_OF_VIEW * Math.PI) / 360;
/** From here the unit sphere just fills a square view. */
const HOME_DISTANCE = 1 / Math.sin(HALF_ANGLE);
/** CSS pixels kept clear for the bars above and below the picture, and at its sides. */
const MARGIN = { x: 24, y: 50 };

const CAMERA_LIMITS = { minDistance: 0.05, maxDistance: 20, minZoom: 0.1, maxZoom: 500 };
/** three frees a shader with its last material. Materials outlive their mesh by this, so that the next can reuse it. */
const SHADER_MILLISECONDS = 5000;
const TILE_PIXELS = 2048;
const KEY_STEP = { pixels: 40, angle: Math.PI / 12, zoom: 1.25 };

/** The loupe's side as a share of the view's, its margin, and in pixels the lengths that it leaves alone and aims for. */
const LOUPE = { share: 0.32, margin: 8, legible: 6, length: 16 };

/** A place to enlarge in a corner of the view, if a `length` there is too short to make out. */
interface Detail {
  centre: THREE.Vector3;
  length: number;
}

export interface ScreenPoint {
  clientX: number;
  clientY: number;
}

export const pixelsBetween = (a: ScreenPoint, b: ScreenPoint): number =>
  Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);

/** Whether a press has moved so little that it is a click. */
export const isClick = (press: ScreenPoint, now: ScreenPoint): boolean => pixelsBetween(press, now) < 5;

/** A canvas with its camera and controls. It draws only after `invalidate`, and then once a frame. */
class Viewport {
  readonly scene = new THREE.Scene();
  /** Counts up whenever the same point would be drawn somewhere else. */
  private readonly moves = signal(0);
  /** Whether the browser has taken the WebGL context away. It may give it back. */
  readonly isLost = signal(false);
  private readonly camera: THREE.PerspectiveCamera | THREE.OrthographicCamera;
  private readonly renderer: THREE.WebGLRenderer;
  private readonly controls: OrbitControls;
  private readonly raycaster = new THREE.Raycaster();
  private readonly size = new THREE.Vector2(1, 1);
  private halfSize = [1, 1];
  private detail?: Detail;
  private readonly loupe = element('div', { className: 'loupe', hidden: true });
  private twin?: Viewport;
  private locked = false;
  private frameRequest = 0;

  constructor(readonly canvas: HTMLCanvasElement) {
    const isFlat = canvas.id === 'flat';
    canvas.after(this.loupe);
    this.camera = isFlat
      ? new THREE.OrthographicCamera()
      : new THREE.PerspectiveCamera(FIELD_OF_VIEW, 1, 0.02, 40);
    this.renderer = new THREE.WebGLRenderer({ canvas, alpha: true, antialias: devicePixelRatio < 2 });
    this.renderer.sortObjects = false;
    this.controls = new OrbitControls(this.camera, canvas);
    Object.assign(this.controls, { ...CAMERA_LIMITS, zoomToCursor: true, enableRotate: !isFlat });
    this.controls.addEventListener('change', () => this.moved());
    this.letDragNavigate(true);
    this.goHome();
    new ResizeObserver(() => this.resize()).observe(canvas);
    this.followPixelRatio();
    for (const change of ['lost', 'restored']) {
      canvas.addEventListener(`webglcontext${change}`, () => {
        this.isLost.value = change === 'lost';
        this.invalidate();
      });
    }
  }

  /** From now on, the two look from the same place. */
  turnWith(other: Viewport): this {
    [this.twin, other.twin] = [other, this];
    other.moved();
    return this;
  }

  magnify(detail: Detail | undefined): void {
    this.detail = detail;
    this.invalidate();
  }

  /** A map on the sphere is turned, where one in the plane is moved. */
  letTurn(allowed: boolean): void {
    if (allowed === this.controls.enableRotate) return;
    this.controls.enableRotate = allowed;
    this.letDragNavigate(true);
    this.goHome();
  }

  /** One press of an arrow key. */
  nudge(arrow: string): void {
    const { controls } = this;
    const [right, down] = [{ Left: -1, Right: 1 }[arrow] ?? 0, { Up: -1, Down: 1 }[arrow] ?? 0];
    if (!controls.enableRotate) controls.pan(KEY_STEP.pixels * right, KEY_STEP.pixels * down);
    else if (right) controls.rotateLeft(KEY_STEP.angle * right);
    else controls.rotateUp(KEY_STEP.angle * down);
  }

  zoom(isIn: boolean): void {
    this.controls.dollyIn(KEY_STEP.zoom ** (isIn ? -1 : 1));
  }

  /** Whether a drag with the main button or one finger moves the camera. Other drags always do. */
  letDragNavigate(allowed: boolean): void {
    const { enableRotate } = this.controls;
    const drag = enableRotate ? THREE.MOUSE.ROTATE : THREE.MOUSE.PAN;
    this.controls.mouseButtons = { LEFT: allowed ? drag : null, MIDDLE: THREE.MOUSE.PAN, RIGHT: drag };
    const touch = enableRotate ? THREE.TOUCH.ROTATE : THREE.TOUCH.PAN;
    this.controls.touches = { ONE: allowed ? touch : null, TWO: THREE.TOUCH.DOLLY_PAN };
  }

  /** While locked, the camera ignores all input and forgets the pointers that were down. */
  lock(locked: boolean): void {
    if (locked === this.locked) return;
    this.locked = locked;
    if (locked) this.controls.disconnect();
    else this.controls.connect(this.canvas);
  }

  /** Looks at the origin from this direction. */
  goHome(viewpoint = [0, 0, 1]): void {
    this.controls.target.set(0, 0, 0);
    this.camera.position.fromArray(viewpoint).setLength(HOME_DISTANCE);
    this.camera.zoom = 1;
    this.controls.update();
    this.frame(this.halfSize);
  }

  /** Makes room for a rectangle about the origin. The user's own zoom and pan come on top. */
  frame(halfSize: number[]): void {
    this.fit(halfSize);
    this.moved();
  }

  private fit(halfSize: number[]): void {
    this.halfSize = halfSize;
    const { camera, size } = this;
    const unitsPerPixel = this.unitsPerPixel(halfSize);
    const [right, top] = [size.x * unitsPerPixel, size.y * unitsPerPixel];
    if (camera instanceof THREE.OrthographicCamera)
      Object.assign(camera, { left: -right, right, top, bottom: -top });
    else Object.assign(camera, { aspect: size.x / size.y, zoom: 1 / top });
    camera.updateProjectionMatrix();
  }

  /** Makes room for these x, y, z as the camera sees them now. */
  frameAround(positions: Float32Array): void {
    const point = new THREE.Vector3();
    const halfSize = [0, 0];
    for (let i = 0; i < positions.length; i += 3) {
      const { x, y, z } = point.fromArray(positions, i).applyMatrix4(this.camera.matrixWorldInverse);
      const perspective = -1 / (z * Math.tan(HALF_ANGLE));
      halfSize[0] = Math.max(halfSize[0], perspective * Math.abs(x));
      halfSize[1] = Math.max(halfSize[1], perspective * Math.abs(y));
    }
    this.frame(halfSize);
  }

  /** The factor by which a rectangle at the origin would just fit the room that was made. */
  scaleToFit(halfSize: number[]): number {
    return this.unitsPerPixel(this.halfSize) / this.unitsPerPixel(halfSize);
  }

  invalidate(): void {
    this.frameRequest ||= requestAnimationFrame(() => this.render());
  }

  rayThrough({ clientX, clientY }: ScreenPoint): THREE.Ray {
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    const onScreen = new THREE.Vector2(
      (2 * (clientX - left)) / width - 1,
      1 - (2 * (clientY - top)) / height,
    );
    this.raycaster.setFromCamera(onScreen, this.camera);
    return this.raycaster.ray.clone();
  }

  /** CSS pixels from the canvas's top left corner. An effect that calls this runs again when the view moves. */
  project(point: THREE.Vector3): THREE.Vector2 {
    this.moves.value;
    const { x, y } = point.clone().project(this.camera);
    return new THREE.Vector2(x + 1, 1 - y).multiply(this.size).divideScalar(2);
  }

  /** A square picture of what lies within `half` of a centre, on a clear background. */
  photograph({ centre: [x0, y0], half }: Square, pixels: number): OffscreenCanvasRenderingContext2D {
    if (this.isLost.peek()) throw new Error('The browser has taken WebGL away, so there is no picture.');
    const camera = new THREE.OrthographicCamera(-half, half, half, -half);
    camera.position.set(x0, y0, HOME_DISTANCE).applyQuaternion(this.camera.quaternion);
    camera.quaternion.copy(this.camera.quaternion);
    const picture = new OffscreenCanvas(pixels, pixels).getContext('2d') as OffscreenCanvasRenderingContext2D;
    // In tiles, because a canvas quietly gets a smaller buffer than it asks for when that is large.
    const [tile, ratio] = [Math.min(pixels, TILE_PIXELS), pixels > 1024 ? 2 : 1];
    this.renderer.setDrawingBufferSize(tile / ratio, tile / ratio, ratio);
    for (let x = 0; x < pixels; x += tile) {
      for (let y = 0; y < pixels; y += tile) {
        camera.setViewOffset(pixels, pixels, x, y, tile, tile);
        this.renderer.render(this.scene, camera);
        picture.drawImage(this.canvas, x, y);
      }
    }
    this.resize();
    return picture;
  }

  /** Half the length that a pixel must cover for this rectangle to fit between the margins. */
  private unitsPerPixel([halfWidth, halfHeight]: number[]): number {
    const room = (length: number, margin: number): number => Math.max(length - 2 * margin, length / 2);
    return Math.max(halfWidth / room(this.size.x, MARGIN.x), halfHeight / room(this.size.y, MARGIN.y));
  }

  private redraw(): void {
    this.camera.updateMatrixWorld();
    this.moves.value = this.moves.peek() + 1;
    this.invalidate();
  }

  private moved(): void {
    this.redraw();
    if (!this.twin) return;
    this.twin.camera.position.copy(this.camera.position);
    this.twin.camera.quaternion.copy(this.camera.quaternion);
    this.twin.controls.target.copy(this.controls.target);
    this.twin.fit(this.halfSize);
    this.twin.redraw();
  }

  private render(): void {
    cancelAnimationFrame(this.frameRequest);
    this.frameRequest = 0;
    if (this.canvas.hidden) return;
    this.renderer.render(this.scene, this.camera);
    this.renderLoupe();
  }

  private renderLoupe(): void {
    const { renderer, camera, size, detail, loupe } = this;
    const at = detail && this.project(detail.centre);
    const beside =
      detail && new THREE.Vector3(detail.length, 0, 0).applyQuaternion(camera.quaternion).add(detail.centre);
    const pixels = at && beside ? at.distanceTo(this.project(beside)) : Infinity;
    loupe.hidden = !(pixels < LOUPE.legible);
    if (!at || loupe.hidden) return;
    const side = Math.round(LOUPE.share * Math.min(size.x, size.y));
    const zoom = Math.round(LOUPE.length / pixels);
    const [left, bottom] = [size.x - side - LOUPE.margin, MARGIN.y];
    loupe.dataset.zoom = `×${zoom}`;
    loupe.style.cssText = `left: ${left}px; bottom: ${bottom}px; width: ${side}px; height: ${side}px`;
    const seen = side / zoom;
    camera.setViewOffset(size.x, size.y, at.x - seen / 2, at.y - seen / 2, seen, seen);
    renderer.setViewport(left, bottom, side, side);
    renderer.setScissor(left, bottom, side, side);
    renderer.setScissorTest(true);
    renderer.render(this.scene, camera);
    renderer.setScissorTest(false);
    renderer.setViewport(0, 0, size.x, size.y);
    camera.clearViewOffset();
  }

  private resize(): void {
    this.size.set(Math.max(1, this.canvas.clientWidth), Math.max(1, this.canvas.clientHeight));
    this.renderer.setDrawingBufferSize(this.size.x, this.size.y, devicePixelRatio);
    this.fit(this.halfSize);
    this.redraw();
    // Resizing clears the canvas, and waiting for the next frame would make it flicker.
    this.render();
  }

  /** The ratio changes when the window moves to another screen. */
  private followPixelRatio(): void {
    const onChange = (): void => {
      this.resize();
      this.followPixelRatio();
    };
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener('change', onChange, { once: true });
  }
}

/** Each is made when it is first asked for, which fails without WebGL. */
export const views: Record<ViewName, () => Viewport> = {
  surface: once(() => new Viewport(byId('surface'))),
  flat: once(() => new Viewport(byId('flat'))),
  twin: once(() => new Viewport(byId('twin')).turnWith(views.surface())),
};

/** Runs `update` whenever a signal that it read changes, and then redraws some views. */
export function draw(names: readonly ViewName[], update: () => void): void {
  follow(() => {
    for (const name of names) views[name]().invalidate();
    update();
  });
}

/** Puts an object in a view until the scope ends, and then frees its materials. */
export function addTo(name: ViewName, object: THREE.Mesh | THREE.Points): void {
  object.frustumCulled = false;
  views[name]().scene.add(object);
  onCleanup(() => object.removeFromParent());
  for (const each of [object.material].flat())
    onCleanup(() => setTimeout(() => each.dispose(), SHADER_MILLISECONDS));
}
