// Coloured grids of points, as meshes.py packs them. The scene's own objects cannot change their shape and colours at once.
import { THREE } from "nicegui-scene";

function decoded(text) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = characters.charCodeAt(at);
  return bytes;
}

function triangles([grids, rows, columns]) {
  const corners = new Uint32Array(6 * grids * (rows - 1) * (columns - 1));
  let next = 0;
  for (let row = 0; row < grids * rows; row++) {
    if (row % rows === rows - 1) continue;
    for (let at = row * columns; at < (row + 1) * columns - 1; at++, next += 6) {
      corners.set([at, at + 1, at + columns, at + 1, at + columns + 1, at + columns], next);
    }
  }
  return corners;
}

// The scene draws itself at a steady rate, which keeps a core busy where there is no graphics card. So that rate is
// low, what has not changed is skipped, and the function returned draws at once.
function drawOnChangeOnly(renderer, scene, camera, content) {
  const { render, setSize } = renderer;
  let drawn;
  renderer.setSize = (...size) => {
    drawn = undefined;
    setSize.apply(renderer, size);
  };
  renderer.render = () => {
    const view = [...camera.position, ...camera.quaternion].map((value) => value.toFixed(5));
    const state = [view, content.children[0]?.id].join();
    if (state !== drawn) render.call(renderer, scene, camera);
    drawn = state;
  };
  const redraw = () => requestAnimationFrame(renderer.render);
  for (const event of ["pointermove", "wheel"]) renderer.domElement.addEventListener(event, redraw, { passive: true });
  return redraw;
}

export default class Grids {
  solid = new THREE.MeshLambertMaterial({ vertexColors: true, side: THREE.DoubleSide });
  // Seen only from above, so that the hull can be looked at from below.
  water = new THREE.MeshBasicMaterial({ vertexColors: true });

  create_mesh(parts) {
    this.mesh = new THREE.Group();
    this.show(parts);
    this.solid.onBeforeRender = (renderer, scene, camera) => {
      delete this.solid.onBeforeRender;
      this.redraw = drawOnChangeOnly(renderer, scene, camera, this.mesh);
    };
    return this.mesh;
  }

  show(parts) {
    for (const child of this.mesh.children) child.geometry.dispose();
    this.mesh.clear();
    for (const part of parts) {
      const geometry = new THREE.BufferGeometry();
      geometry.setAttribute("position", new THREE.BufferAttribute(new Float32Array(decoded(part.points).buffer), 3));
      geometry.setAttribute("color", new THREE.BufferAttribute(decoded(part.colours), 3, true));
      geometry.setIndex(new THREE.BufferAttribute(triangles(part.shape), 1));
      if (!part.water) geometry.computeVertexNormals();
      this.mesh.add(new THREE.Mesh(geometry, part.water ? this.water : this.solid));
    }
    this.redraw?.();
  }
}
