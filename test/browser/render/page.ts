// Draws a model with three's own loaders and materials, as any other program would.
import {
  AmbientLight,
  AnimationMixer,
  Box3,
  CanvasTexture,
  DirectionalLight,
  DoubleSide,
  LoadingManager,
  MeshStandardMaterial,
  NearestFilter,
  PerspectiveCamera,
  Scene,
  Sphere,
  SRGBColorSpace,
  Vector3,
  WebGLRenderer,
} from 'three';
import * as mikkTSpace from 'three/addons/libs/mikktspace.module.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { MTLLoader } from 'three/addons/loaders/MTLLoader.js';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { computeMikkTSpaceTangents, mergeVertices } from 'three/addons/utils/BufferGeometryUtils.js';

const renderer = new WebGLRenderer({ antialias: true, alpha: true, preserveDrawingBuffer: true });

async function load(files: Record<string, Uint8Array>) {
  const [name] = Object.keys(files);
  const manager = new LoadingManager().setURLModifier((url) =>
    URL.createObjectURL(new Blob([files[url.split('/').pop()]])),
  );
  if (name.endsWith('.glb')) return new GLTFLoader().parseAsync(files[name].slice().buffer, '');
  const text = (path) => new TextDecoder().decode(files[path]);
  const library = Object.keys(files).find((path) => path.endsWith('.mtl'));
  const loader = new OBJLoader();
  if (library) {
    const materials = new MTLLoader(manager).parse(text(library), '');
    await new Promise((loaded) => {
      manager.onLoad = loaded;
      manager.itemStart('');
      materials.preload();
      manager.itemEnd('');
    });
    loader.setMaterials(materials);
  }
  return { scene: loader.parse(text(name)), animations: [] };
}

/** glTF prescribes MikkTSpace where a file has no tangents. three only estimates them, unless it is told. */
async function addTangents(mesh) {
  await mikkTSpace.ready;
  mesh.geometry = computeMikkTSpaceTangents(mesh.geometry.clone(), mikkTSpace);
  mesh.material = mesh.material.clone();
  mesh.material.normalScale.y *= -1;
}

function checkerboard(squares: number) {
  const context = new OffscreenCanvas(squares, squares).getContext('2d');
  for (let i = 0; i < squares * squares; i++) {
    const [x, y] = [i % squares, Math.floor(i / squares)];
    context.fillStyle = (x + y) % 2 ? '#f4f1ea' : `hsl(${(200 * (x + y)) / squares} 55% 50%)`;
    context.fillRect(x, y, 1, 1);
  }
  const map = Object.assign(new CanvasTexture(context.canvas), {
    magFilter: NearestFilter,
    colorSpace: SRGBColorSpace,
  });
  return new MeshStandardMaterial({ map, side: DoubleSide });
}

export interface Shot {
  size?: number;
  /** The direction that it is seen from. */
  from?: number[];
  /** Seconds into its first animation. */
  time?: number;
  /** Squares across the texture, in place of its own materials. */
  checkers?: number;
  /** Plain facets, with or without their edges. */
  clay?: 'plain' | 'wired';
}

/** A PNG, as a data address. The first of the files is the model. */
export async function render(
  files: Record<string, Uint8Array>,
  { size = 256, from = [0.4, 0.3, 1], time, checkers, clay }: Shot = {},
) {
  const { scene: model, animations } = await load(files);
  const scene = new Scene().add(model, new AmbientLight('#fff', 0.9));
  scene.updateMatrixWorld();
  const meshes = model.getObjectsByProperty('isMesh', true);
  for (const mesh of meshes) {
    if (mesh.material.normalMap && !mesh.geometry.hasAttribute('tangent')) await addTangents(mesh);
    // three leaves the bitangent as it is under a mirroring node, where it should turn with the surface.
    if (mesh.material.normalMap && mesh.matrixWorld.determinant() < 0) {
      mesh.material = mesh.material.clone();
      mesh.material.normalScale.y *= -1;
    }
    if (checkers) mesh.material = checkerboard(checkers);
    if (!clay) continue;
    const look = { side: DoubleSide, flatShading: true, polygonOffset: true, polygonOffsetFactor: 1 };
    mesh.material = new MeshStandardMaterial({ ...look, color: '#c9ced6' });
    if (clay === 'wired')
      mesh.add(
        new mesh.constructor(
          mergeVertices(mesh.geometry),
          new MeshStandardMaterial({ color: '#39424f', wireframe: true }),
        ),
      );
  }
  const { center, radius } = new Box3().setFromObject(model, true).getBoundingSphere(new Sphere());
  if (time !== undefined) {
    const mixer = new AnimationMixer(model);
    mixer.clipAction(animations[0]).play();
    mixer.update(time);
  }
  const camera = new PerspectiveCamera(25, 1, radius, 10 * radius);
  camera.position.copy(center).add(new Vector3(...from).setLength(3.9 * radius));
  camera.lookAt(center);
  const light = new DirectionalLight('#fff', 2.2);
  light.position.set(-0.6, 0.7, 0.8).applyQuaternion(camera.quaternion);
  renderer.setSize(size, size);
  renderer.render(scene.add(light), camera);
  return renderer.domElement.toDataURL();
}
