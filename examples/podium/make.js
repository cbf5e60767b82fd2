// A concrete tower of six storeys at one end of a podium of two. Every floor is a rigid diaphragm.

import { beam, pointMass, rectangle } from "../fe/beam.js";
import { Structure } from "../fe/structure.js";

const concrete = { young: 16.5e9, poisson: 0.2, density: 0 };
const girder = rectangle(0.35, 0.65);
const bay = 6;
const podium = { baysInX: 7, baysInY: 4, height: 4.5, column: rectangle(0.7, 0.7), massPerArea: 1200 };
const tower = { baysInX: 2, baysInY: 2, height: 3.2, column: rectangle(0.5, 0.5), massPerArea: 800 };

const building = new Structure(([, , z]) => z === 0);

let foot = 0;
for (const { baysInX, baysInY, height, column, massPerArea } of [podium, podium, ...Array(6).fill(tower)]) {
  const joint = (i, j, z = foot + height) => [i * bay, j * bay, z];
  for (let i = 0; i <= baysInX; i++) {
    for (let j = 0; j <= baysInY; j++) {
      building.add(beam(joint(i, j, foot), joint(i, j), concrete, column));
      if (i < baysInX) building.add(beam(joint(i, j), joint(i + 1, j), concrete, girder));
      if (j < baysInY) building.add(beam(joint(i, j), joint(i, j + 1), concrete, girder));
      const bays = (i % baysInX ? 1 : 0.5) * (j % baysInY ? 1 : 0.5);
      building.add(pointMass(joint(i, j), massPerArea * bays * bay ** 2));
    }
  }
  building.diaphragm(joint(0.5, 0.5));
  foot += height;
}

building.write(process.argv[2] ?? import.meta.dirname);
