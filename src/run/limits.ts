/** What a container or a scheduler allows this process. Node 20 sees neither a parent cgroup's limits nor any on cores. */

import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { posix } from "node:path";

/** Where limits are read. Tests put a folder of their own in place of the root. */
export interface Surroundings {
  readonly root: string;
  readonly env: Readonly<Record<string, string | undefined>>;
}

const HERE: Surroundings = { root: "/", env: process.env };
const MEBIBYTE = 2 ** 20;

/** A process keeps its cgroup, and looking for these files takes a twentieth of a small solve. */
const texts = new Map<string, string>();

function textOf(...names: string[]): string {
  const path = posix.join(...names);
  const text = texts.get(path) ?? readIfThere(path);
  texts.set(path, text);
  return text;
}

function readIfThere(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** The folders of this process's cgroups and of all their parents, under version 2 and under version 1's controller. */
function cgroupFolders({ root }: Surroundings, controller: string): string[] {
  const mount = posix.join(root, "sys/fs/cgroup");
  const lines = [...textOf(root, "proc/self/cgroup").matchAll(/^\d+:([^:]*):(.*)$/gm)];
  return lines.flatMap(([, controllers, path]) => {
    if (controllers && !controllers.split(",").includes(controller)) return [];
    const names = path.split("/");
    return names.map((_, last) => posix.join(mount, controllers, ...names.slice(0, last + 1)));
  });
}

/** What is not a positive number, such as "max", −1 or nothing, is no limit. */
const least = (limits: readonly number[]): number => Math.min(...limits.filter((limit) => limit > 0));

/** In bytes. */
export function memoryLimit(surroundings = HERE): number {
  const { SLURM_MEM_PER_NODE: perNode, SLURM_MEM_PER_CPU: perCore, SLURM_CPUS_ON_NODE: cores } = surroundings.env;
  const granted = Number(perNode) || Number(perCore) * (Number(cores) || availableParallelism());
  const files = cgroupFolders(surroundings, "memory").flatMap((folder) =>
    ["memory.max", "memory.limit_in_bytes"].map((name) => Number(textOf(folder, name))),
  );
  return least([granted * MEBIBYTE, ...files]);
}

/** The cores' worth of time that may be used. */
export function coreLimit(surroundings = HERE): number {
  const shares = cgroupFolders(surroundings, "cpu").map((folder) => {
    const both =
      textOf(folder, "cpu.max") || `${textOf(folder, "cpu.cfs_quota_us")} ${textOf(folder, "cpu.cfs_period_us")}`;
    const [quota, period] = both.trim().split(/\s+/).map(Number);
    return Math.ceil(quota / period);
  });
  return least(shares);
}
