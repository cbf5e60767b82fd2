/** Recognises PETSc's binary files by the class of their first object, in 32 or 64 bits. */

import { type Signature, wordAt } from "../scan/signature.ts";

export const PETSC_VECTOR = 1211214;
export const PETSC_MATRIX = 1211216;

export const PETSC: Signature = {
  magicNumber: (head) => [PETSC_MATRIX, PETSC_VECTOR].includes(wordAt(head, 0, "BE") || wordAt(head, 1, "BE")),
};
