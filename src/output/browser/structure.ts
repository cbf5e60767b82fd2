/** The structure as three.js objects, which take the shape and the colours of a mode. */

import {
  BufferAttribute,
  BufferGeometry,
  Color,
  DataTexture,
  DoubleSide,
  EdgesGeometry,
  Group,
  LinearFilter,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  MeshLambertMaterial,
  Points,
  PointsMaterial,
  SRGBColorSpace,
} from "three";
import { LineMaterial } from "three/addons/lines/LineMaterial.js";
import { LineSegments2 } from "three/addons/lines/LineSegments2.js";
import { LineSegmentsGeometry } from "three/addons/lines/LineSegmentsGeometry.js";
import { type Drawing, type DrawnShape, FULL_SCALE } from "./drawing.ts";

/** From rest to the largest displacement. Every one shows against white paper. */
export const RAMP = ["#27408f", "#2382c4", "#2fb5a3", "#9ccb45", "#f3b928", "#ec7423", "#c5282a"];
const RAMP_COLOURS = RAMP.map((name) => new Color(name));

/** Faces that meet at more than this many degrees make an edge of the undeformed outline. */
const CREASE_DEGREES = 30;

const decode = (text: string): ArrayBuffer => Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0)).buffer;

function geometryOf(position: BufferAttribute, index?: Uint32Array): BufferGeometry {
  const geometry = new BufferGeometry().setAttribute("position", position);
  return index ? geometry.setIndex(new BufferAttribute(index, 1)) : geometry;
}

/** Faces look their colours up per pixel: blending the corners' colours would skip those between. */
function rampTexture(): DataTexture {
  const bytes = RAMP.flatMap((name) => [1, 3, 5].map((at) => Number.parseInt(name.slice(at, at + 2), 16)).concat(255));
  const texture = new DataTexture(Uint8Array.from(bytes), RAMP.length, 1);
  return Object.assign(texture, { magFilter: LinearFilter, colorSpace: SRGBColorSpace, needsUpdate: true });
}

/** A disc, to make points round. */
function discTexture(size = 16): DataTexture {
  const bytes = new Uint8Array(4 * size * size).fill(255);
  for (let at = 0; at < size * size; at++) {
    const radius = Math.hypot((at % size) + 0.5 - size / 2, Math.floor(at / size) + 0.5 - size / 2) / (size / 2);
    bytes.fill(255 - 90 * radius ** 3, 4 * at, 4 * at + 3);
    bytes[4 * at + 3] = radius < 1 ? 255 : 0;
  }
  return Object.assign(new DataTexture(bytes, size, size), { needsUpdate: true });
}

export class DrawnStructure extends Group {
  readonly outline = new Group();
  readonly rest: Float32Array;
  displacements = new Int16Array();
  private imaginary = new Int16Array();
  private readonly places: BufferAttribute;
  private readonly colours: BufferAttribute;
  private readonly levels: BufferAttribute;
  private readonly beamEnds: Uint32Array;
  private readonly beams = new LineSegmentsGeometry();
  private readonly beamPlaces: Float32Array;

  constructor(drawing: Drawing) {
    super();
    this.rest = new Float32Array(decode(drawing.points));
    const count = this.rest.length / 3;
    this.places = new BufferAttribute(this.rest.slice(), 3);
    this.colours = new BufferAttribute(new Float32Array(3 * count), 3);
    this.levels = new BufferAttribute(new Float32Array(2 * count), 2);
    this.beamEnds = new Uint32Array(decode(drawing.beams));
    this.beamPlaces = new Float32Array(3 * this.beamEnds.length);
    const triangles = new Uint32Array(decode(drawing.triangles));
    if (triangles.length) this.addFaces(triangles, new Uint32Array(decode(drawing.edges)));
    if (this.beamEnds.length) this.addBeams();
    if (!this.children.length) this.addDots(count);
    this.add(this.outline);
    this.traverse((part) => {
      part.frustumCulled = false;
    });
  }

  takeShape(shape: DrawnShape): void {
    const moves = new Int16Array(decode(shape.displacements));
    this.imaginary = shape.imaginary ? new Int16Array(decode(shape.imaginary)) : new Int16Array(moves.length);
    const colour = new Color();
    for (let point = 0; point < this.places.count; point++) {
      const size =
        Math.hypot(...[moves, this.imaginary].flatMap((part) => [...part.subarray(3 * point, 3 * point + 3)])) /
        FULL_SCALE;
      const level = Math.min(size, 1) * (RAMP.length - 1);
      const below = Math.min(Math.floor(level), RAMP.length - 2);
      colour.lerpColors(RAMP_COLOURS[below], RAMP_COLOURS[below + 1], level - below);
      this.colours.setXYZ(point, colour.r, colour.g, colour.b);
      this.levels.setX(point, (level + 0.5) / RAMP.length);
    }
    this.colours.needsUpdate = true;
    this.levels.needsUpdate = true;
    this.beams.setColors(this.atBeamEnds(this.colours, new Float32Array(this.beamPlaces.length)));
    this.displacements = moves;
  }

  /** Moves the point that moves most by `amplitude`, in radii of the model, as the shape stands at a phase. */
  deform(amplitude: number, phase = 0): void {
    const cosine = Math.cos(phase);
    const sine = Math.sin(phase);
    const { array } = this.places;
    for (let at = 0; at < array.length; at++)
      array[at] =
        this.rest[at] + (amplitude / FULL_SCALE) * (cosine * this.displacements[at] - sine * this.imaginary[at]);
    this.places.needsUpdate = true;
    if (!this.beamEnds.length) return;
    this.atBeamEnds(this.places, this.beamPlaces);
    this.beams.attributes.instanceStart.needsUpdate = true;
  }

  private atBeamEnds({ array }: BufferAttribute, target: Float32Array): Float32Array {
    for (let at = 0; at < target.length; at++) target[at] = array[3 * this.beamEnds[Math.floor(at / 3)] + (at % 3)];
    return target;
  }

  private addOutline(geometry: BufferGeometry): void {
    this.outline.add(new LineSegments(geometry, new LineBasicMaterial({ color: "#b4bcc6" })));
  }

  private addFaces(triangles: Uint32Array, edges: Uint32Array): void {
    const behindEdges = { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 };
    const skin = new MeshLambertMaterial({ map: rampTexture(), flatShading: true, side: DoubleSide, ...behindEdges });
    const ink = new LineBasicMaterial({ color: "#10161d", transparent: true, opacity: 0.28 });
    this.add(new Mesh(geometryOf(this.places, triangles).setAttribute("uv", this.levels), skin));
    this.add(new LineSegments(geometryOf(this.places, edges), ink));
    this.addOutline(new EdgesGeometry(geometryOf(new BufferAttribute(this.rest, 3), triangles), CREASE_DEGREES));
  }

  private addBeams(): void {
    const linewidth = Math.min(Math.max(60 / Math.sqrt(this.beamEnds.length / 2), 1), 3.5);
    this.add(
      new LineSegments2(this.beams.setPositions(this.beamPlaces), new LineMaterial({ vertexColors: true, linewidth })),
    );
    this.addOutline(geometryOf(new BufferAttribute(this.rest, 3), this.beamEnds));
  }

  private addDots(count: number): void {
    const size = Math.min(Math.max(90 / Math.cbrt(count), 3), 9);
    const disc = new PointsMaterial({
      vertexColors: true,
      size,
      sizeAttenuation: false,
      map: discTexture(),
      alphaTest: 0.5,
    });
    this.add(new Points(geometryOf(this.places).setAttribute("color", this.colours), disc));
  }
}
