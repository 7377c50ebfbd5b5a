// A long-crested sea and a vessel's motions in it, as sums of the regular waves that picture.py lists.
import { THREE } from "nicegui-scene";
import { triangles } from "grids";

const POINTS = 360;
const REACH = 3; // in sizes of the vessel, each way
const [TROUGH, CALM, CREST] = ["#17477e", "#4a90c4", "#dcefff"].map((colour) => new THREE.Color(colour));

export class Swell {
  constructor(sea, material) {
    this.sea = sea;
    const geometry = new THREE.BufferGeometry();
    for (const name of ["position", "color"]) {
      geometry.setAttribute(name, new THREE.BufferAttribute(new Float32Array(6 * POINTS), 3));
    }
    geometry.setIndex(new THREE.BufferAttribute(triangles([1, 2, POINTS]), 1));
    // The mesh's own x runs the way that the waves travel, from the centre of mass.
    this.mesh = new THREE.Mesh(geometry, material);
    this.mesh.position.x = sea.centre[0];
    this.mesh.rotation.z = sea.heading;
    this.mesh.frustumCulled = false;
  }

  // Returns "heave", "pitch" or "roll" at a time, or the "elevation" at a distance down the waves.
  at(name, time, distance = 0) {
    const { frequencies, wavenumbers } = this.sea;
    const term = ([size, phase], wave) => size * Math.cos(frequencies[wave] * time - wavenumbers[wave] * distance + phase);
    return this.sea[name].reduce((sum, amplitude, wave) => sum + term(amplitude, wave), 0);
  }

  moveTo(time) {
    const { position, color } = this.mesh.geometry.attributes;
    const colour = new THREE.Color();
    for (let point = 0; point < POINTS; point++) {
      const distance = REACH * ((2 * point) / (POINTS - 1) - 1);
      const elevation = this.at("elevation", time, distance);
      colour.lerpColors(CALM, elevation > 0 ? CREST : TROUGH, Math.min(Math.abs(elevation) / (0.7 * this.sea.height), 1));
      for (const side of [0, 1]) {
        position.setXYZ(side * POINTS + point, distance, REACH * (2 * side - 1), elevation);
        color.setXYZ(side * POINTS + point, colour.r, colour.g, colour.b);
      }
    }
    position.needsUpdate = color.needsUpdate = true;
  }
}
