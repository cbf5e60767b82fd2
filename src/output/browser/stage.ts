/** The camera, the lights and the canvas on which a structure is seen. */

import { AmbientLight, DirectionalLight, OrthographicCamera, Scene, Spherical, Vector3, WebGLRenderer } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { DrawnStructure } from "./structure.ts";

/** Where the camera stands, with the screen's y up. The view from the top leans a little, or up would be undefined. */
const VIEWS: Readonly<Record<string, readonly number[]>> = {
  Oblique: [0.62, 0.3, 1],
  Front: [0, 0, 1],
  Side: [1, 0, 0],
  Top: [0, 1, 1e-4],
};

/** A model that rises less than LOW radii above its middle, such as a floor, shows more of itself from higher up. */
const LOW = 0.2;
const FROM_ABOVE = [0.62, 0.75, 1];

/** The turn about x, then about z, that puts each axis of the model upright. */
const UPRIGHT: Readonly<Record<string, readonly number[]>> = { Z: [-Math.PI / 2, 0], Y: [0, 0], X: [0, Math.PI / 2] };

/** Outside the model, which has a radius of 1, at any amplitude. */
const DISTANCE = 4;

export class Stage {
  readonly controls: OrbitControls;
  private readonly renderer: WebGLRenderer;
  private readonly camera = new OrthographicCamera(-1, 1, 1, -1, 0, 2 * DISTANCE);
  private readonly scene = new Scene();
  /** Half the width and height that the model takes up in the chosen view. */
  private halfExtent = [1, 1];

  /** Throws where the browser has no WebGL. */
  constructor(
    canvas: HTMLCanvasElement,
    private readonly structure: DrawnStructure,
  ) {
    // The buffer is kept so that the picture can be printed and copied.
    this.renderer = new WebGLRenderer({ canvas, antialias: true, preserveDrawingBuffer: true });
    this.renderer.setClearColor("white");
    this.controls = new OrbitControls(this.camera, canvas);
    const lamp = new DirectionalLight("white", 1.9);
    lamp.position.set(-0.4, 0.8, 1);
    this.camera.add(lamp, lamp.target);
    this.scene.add(structure, this.camera, new AmbientLight("white", 1.5));
  }

  /** Turns to a named view, and frames the model with `margin` around it. */
  look(view: string, up: string, margin: number): void {
    const { camera, structure } = this;
    structure.rotation.set(UPRIGHT[up][0], 0, UPRIGHT[up][1]);
    this.controls.target.set(0, 0, 0);
    const isLow = structure.rest.every((x, at) => at % 3 !== "XYZ".indexOf(up) || Math.abs(x) < LOW);
    camera.position.fromArray(view === "Oblique" && isLow ? FROM_ABOVE : VIEWS[view]).setLength(DISTANCE);
    camera.zoom = 1;
    this.controls.update();
    this.halfExtent = [margin, margin];
    const point = new Vector3();
    for (let at = 0; at < structure.rest.length; at += 3) {
      const { x, y } = this.onScreen(point.fromArray(structure.rest, at));
      this.halfExtent = [
        Math.max(this.halfExtent[0], Math.abs(x) + margin),
        Math.max(this.halfExtent[1], Math.abs(y) + margin),
      ];
    }
  }

  /** Turns a direction of the model into the screen's axes. */
  onScreen(direction: Vector3): Vector3 {
    return direction
      .applyQuaternion(this.structure.quaternion)
      .applyQuaternion(this.camera.quaternion.clone().invert());
  }

  turn(around: number, down: number, zoom: number): void {
    const { position } = this.camera;
    const place = new Spherical().setFromVector3(position.sub(this.controls.target));
    place.theta += around;
    place.phi += down;
    position.setFromSpherical(place.makeSafe()).add(this.controls.target);
    this.camera.zoom *= zoom;
    this.controls.update();
  }

  /** The size is in CSS pixels. At least two samples go to each, which is sharp enough for paper. */
  render(width: number, height: number): void {
    const { camera, renderer } = this;
    const ratio = Math.max(devicePixelRatio, 2);
    const canvas = renderer.domElement;
    if (canvas.width !== Math.floor(width * ratio) || canvas.height !== Math.floor(height * ratio)) {
      renderer.setDrawingBufferSize(width, height, ratio);
    }
    const scale = Math.max(this.halfExtent[0] / width, this.halfExtent[1] / height);
    Object.assign(camera, { left: -scale * width, right: scale * width, top: scale * height, bottom: -scale * height });
    camera.updateProjectionMatrix();
    renderer.render(this.scene, camera);
  }
}
