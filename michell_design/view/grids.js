// Coloured grids of points, as meshes.py packs them.
import { THREE } from "nicegui-scene";

function decoded(text) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = characters.charCodeAt(at);
  return bytes;
}

export function triangles([grids, rows, columns]) {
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

// Replaces all that a group holds.
export function fill(group, parts, material) {
  for (const child of group.children) child.geometry.dispose();
  group.clear();
  for (const part of parts) {
    const geometry = new THREE.BufferGeometry();
    geometry.setAttribute("position", new THREE.BufferAttribute(new Float32Array(decoded(part.points).buffer), 3));
    geometry.setAttribute("color", new THREE.BufferAttribute(decoded(part.colours), 3, true));
    geometry.setIndex(new THREE.BufferAttribute(triangles(part.shape), 1));
    if (!material.isMeshBasicMaterial) geometry.computeVertexNormals();
    group.add(new THREE.Mesh(geometry, material));
  }
}
