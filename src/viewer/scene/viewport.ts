import { signal } from '@preact/signals-core';
import {
  MOUSE,
  OrthographicCamera,
  PerspectiveCamera,
  type Ray,
  Raycaster,
  Scene,
  TOUCH,
  Vector2,
  type Vector3,
  WebGLRenderer,
} from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';

const FIELD_OF_VIEW = 28;
/** From here the unit sphere just fills a square view. */
const HOME_DISTANCE = 1 / Math.sin((FIELD_OF_VIEW * Math.PI) / 360);
/** CSS pixels kept clear for the bars above and below the picture, and at its sides. */
const MARGIN = { x: 24, y: 46 };

export interface ScreenPoint {
  clientX: number;
  clientY: number;
}

/** A canvas with its camera and controls. It draws only after `invalidate`, and then once a frame. */
export class Viewport {
  readonly scene = new Scene();
  readonly canvas: HTMLCanvasElement;
  /** Counts up whenever the same point would be drawn somewhere else. */
  readonly moves = signal(0);
  private readonly camera: PerspectiveCamera | OrthographicCamera;
  private readonly renderer: WebGLRenderer;
  private readonly controls: OrbitControls;
  private readonly raycaster = new Raycaster();
  private readonly size = new Vector2(1, 1);
  private halfSize = [1, 1];
  private frameRequest = 0;

  constructor(canvas: HTMLCanvasElement, kind: 'surface' | 'flat') {
    this.canvas = canvas;
    this.camera =
      kind === 'flat' ? new OrthographicCamera() : new PerspectiveCamera(FIELD_OF_VIEW, 1, 0.02, 40);
    this.renderer = new WebGLRenderer({ canvas, alpha: true, antialias: devicePixelRatio < 2 });
    this.renderer.sortObjects = false;
    this.controls = new OrbitControls(this.camera, canvas);
    Object.assign(this.controls, {
      zoomToCursor: true,
      minDistance: 0.05,
      maxDistance: 20,
      minZoom: 0.1,
      maxZoom: 500,
    });
    this.controls.enableRotate = kind === 'surface';
    this.controls.addEventListener('change', () => this.moved());
    this.letDragNavigate(true);
    this.goHome(false);
    new ResizeObserver(() => this.resize()).observe(canvas);
    this.followPixelRatio();
    canvas.addEventListener('webglcontextrestored', () => this.invalidate());
  }

  /** Whether a drag with the main button or one finger moves the camera. Other drags always do. */
  letDragNavigate(allowed: boolean): void {
    const { enableRotate } = this.controls;
    const drag = enableRotate ? MOUSE.ROTATE : MOUSE.PAN;
    this.controls.mouseButtons = { LEFT: allowed ? drag : null, MIDDLE: MOUSE.PAN, RIGHT: drag };
    const touch = enableRotate ? TOUCH.ROTATE : TOUCH.PAN;
    this.controls.touches = { ONE: allowed ? touch : null, TWO: TOUCH.DOLLY_PAN };
  }

  /** `aslant` looks from a little to the side, which shows relief better. */
  goHome(aslant: boolean): void {
    this.controls.target.set(0, 0, 0);
    this.camera.position.set(aslant ? -0.42 : 0, aslant ? 0.08 : 0, 1).setLength(HOME_DISTANCE);
    this.camera.zoom = 1;
    this.controls.update();
    this.frame(this.halfSize);
  }

  /** Makes room for a rectangle about the origin. The user's own zoom and pan come on top. */
  frame(halfSize: number[]): void {
    this.halfSize = halfSize;
    const { camera, size } = this;
    const room = (length: number, margin: number): number => Math.max(length - 2 * margin, length / 2);
    const unitsPerPixel = Math.max(
      halfSize[0] / room(size.x, MARGIN.x),
      halfSize[1] / room(size.y, MARGIN.y),
    );
    const [right, top] = [size.x * unitsPerPixel, size.y * unitsPerPixel];
    if (camera instanceof OrthographicCamera)
      Object.assign(camera, { left: -right, right, top, bottom: -top });
    else Object.assign(camera, { aspect: size.x / size.y, zoom: 1 / top });
    camera.updateProjectionMatrix();
    this.moved();
  }

  invalidate(): void {
    this.frameRequest ||= requestAnimationFrame(() => this.render());
  }

  rayThrough({ clientX, clientY }: ScreenPoint): Ray {
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    const onScreen = new Vector2((2 * (clientX - left)) / width - 1, 1 - (2 * (clientY - top)) / height);
    this.raycaster.setFromCamera(onScreen, this.camera);
    return this.raycaster.ray;
  }

  /** CSS pixels from the canvas's top left corner. */
  project(point: Vector3): Vector2 {
    const { x, y } = point.clone().project(this.camera);
    return new Vector2(x + 1, 1 - y).multiply(this.size).divideScalar(2);
  }

  /** A square picture of what lies within `half` of the origin, on a clear background. */
  photograph(half: number, pixels: number): Promise<Blob | null> {
    const camera = new OrthographicCamera(-half, half, half, -half);
    camera.position.z = HOME_DISTANCE;
    this.renderer.setDrawingBufferSize(pixels / 2, pixels / 2, 2);
    this.renderer.render(this.scene, camera);
    const picture = new Promise<Blob | null>((resolve) => this.canvas.toBlob(resolve));
    this.resize();
    return picture;
  }

  private moved(): void {
    this.camera.updateMatrixWorld();
    this.moves.value = this.moves.peek() + 1;
    this.invalidate();
  }

  private render(): void {
    cancelAnimationFrame(this.frameRequest);
    this.frameRequest = 0;
    this.renderer.render(this.scene, this.camera);
  }

  private resize(): void {
    this.size.set(Math.max(1, this.canvas.clientWidth), Math.max(1, this.canvas.clientHeight));
    this.renderer.setDrawingBufferSize(this.size.x, this.size.y, devicePixelRatio);
    this.frame(this.halfSize);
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
