// The picture of the vessel. It is drawn only when it changes, since with no graphics card each drawing takes a core.
import { OrbitControls, THREE } from "nicegui-scene";
import { fill } from "grids";
import { Swell } from "swell";

// Where the camera stands and what it looks at, from the vessel's middle and in sizes of the vessel.
const VIEWS = {
  Above: { from: [0.85, -1.75, 1.1], at: [-0.3, 0, 0] },
  Side: { from: [0, -1.15, 0.03], at: [0, 0, 0.02] },
  Below: { from: [0.45, -1.0, -0.85], at: [0, 0, 0] },
};
const IN_A_SEA = { from: [0.75, -1.45, 0.5], at: [0, 0, 0] };
const FIELD_OF_VIEW = 26; // degrees, upward
const USUAL_ASPECT = 2.1; // A narrower picture sees as far across as this one.
const PAUSE = 35; // ms between two drawings of a sea

export default {
  template: `
    <div class="stage">
      <canvas ref="canvas" role="img" aria-label="The vessel and the waves"></canvas>
      <div class="views">
        <button v-for="name in views" @click="look(name)">{{ name }}</button>
        <button v-if="isInSea" @click="isPaused = !isPaused">{{ isPaused ? "Play" : "Pause" }}</button>
      </div>
      <div class="caption">{{ caption }}</div>
    </div>`,
  props: { content: String },
  data: () => ({
    views: Object.keys(VIEWS),
    caption: "",
    isInSea: false,
    isPaused: matchMedia("(prefers-reduced-motion: reduce)").matches,
  }),
  watch: {
    content() {
      this.show();
    },
    isPaused() {
      this.redraw();
    },
  },

  mounted() {
    try {
      this.renderer = new THREE.WebGLRenderer({ canvas: this.$refs.canvas, antialias: true });
    } catch {
      this.caption = "This browser has no WebGL, so there is no picture.";
      return;
    }
    this.renderer.setClearColor("#e8eff5");
    this.solid = new THREE.MeshLambertMaterial({ vertexColors: true, side: THREE.DoubleSide });
    // Seen only from above, so that the hull can be looked at from below.
    this.surface = new THREE.MeshBasicMaterial({ vertexColors: true });
    [this.hulls, this.vessel, this.water] = [new THREE.Group(), new THREE.Group(), new THREE.Group()];
    const sun = new THREE.DirectionalLight(0xffffff, 0.45 * Math.PI);
    sun.position.set(10, -15, 30);
    this.scene = new THREE.Scene();
    this.scene.add(new THREE.AmbientLight(0xffffff, 0.6 * Math.PI), sun, this.vessel.add(this.hulls), this.water);

    this.camera = new THREE.PerspectiveCamera(FIELD_OF_VIEW, USUAL_ASPECT, 0.05, 100);
    this.camera.up.set(0, 0, 1);
    this.controls = new OrbitControls(this.camera, this.$refs.canvas);
    this.controls.addEventListener("change", this.redraw);
    this.$refs.canvas.addEventListener("webglcontextrestored", this.redraw);
    this.time = 0;
    this.observer = new ResizeObserver(this.resize);
    this.observer.observe(this.$el);
    this.show();
  },
  unmounted() {
    this.observer?.disconnect();
    this.renderer?.dispose();
    this.renderer = undefined;
  },

  methods: {
    show() {
      if (!this.renderer || !this.content) return;
      const aim = this.picture?.aim;
      const picture = (this.picture = JSON.parse(this.content));
      fill(this.hulls, picture.vessel, this.solid);
      fill(this.water, picture.water, this.surface);
      this.swell = picture.sea && new Swell(picture.sea, this.surface);
      if (this.swell) this.water.add(this.swell.mesh);
      [this.caption, this.isInSea] = [picture.caption, Boolean(picture.sea)];
      if (picture.aim !== aim) this.look("Above");
      this.redraw();
    },

    look(name) {
      if (!this.picture) return;
      const { from, at } = name === "Above" && this.swell ? IN_A_SEA : VIEWS[name];
      const middle = new THREE.Vector3(...this.picture.middle, 0);
      this.camera.position.set(...from).add(middle);
      this.controls.target.set(...at).add(middle);
      this.controls.update();
    },

    resize() {
      const { clientWidth: width, clientHeight: height } = this.$el;
      if (!width || !height) return;
      this.renderer.setSize(width, height, false);
      this.camera.aspect = width / height;
      this.camera.zoom = Math.min(this.camera.aspect / USUAL_ASPECT, 1);
      this.camera.updateProjectionMatrix();
      this.redraw();
    },

    redraw() {
      this.pending ??= requestAnimationFrame(this.draw);
    },

    draw(now) {
      this.pending = undefined;
      if (!this.renderer || !this.picture) return;
      const isMoving = this.swell && !this.isPaused;
      if (isMoving && this.drawnAt) this.time += Math.min(now - this.drawnAt, 500) / 1000;
      this.drawnAt = isMoving ? now : undefined;
      this.swell?.moveTo(this.time);
      this.place();
      this.renderer.render(this.scene, this.camera);
      clearTimeout(this.next);
      if (isMoving) this.next = setTimeout(this.redraw, PAUSE);
    },

    // The vessel sinks and trims about its mid-length, and moves in a sea about its centre of mass.
    place() {
      const { pivot, sinkage, trim, sea } = this.picture;
      const [heave, pitch, roll] = ["heave", "pitch", "roll"].map((name) => this.swell?.at(name, this.time) ?? 0);
      const [x, z] = sea?.centre ?? [pivot, 0];
      this.hulls.position.set(-x, 0, -z);
      this.vessel.position.set(x, 0, z - sinkage + Math.tan(trim) * (x - pivot) + heave);
      this.vessel.rotation.set(roll, -(trim + pitch), 0); // A turn about y, which points to port, puts the bow down.
    },
  },
};
