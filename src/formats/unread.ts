/** Files that people bring and that are not read: how each is known, what it is, and what to export instead. */

import { ansysFileNumber } from "./ansys/signature.ts";
import type { Input } from "./scan/input.ts";

type Unread = readonly [fits: (head: string) => boolean, cause: string, remedy: string];

const startsWith = (start: string) => (head: string) => head.startsWith(start);
const isHdf5 = startsWith("\x89HDF");

const ANSYS_ELEMENTS = 2;
const ANSYS_SUBSTRUCTURE = 8;
const ANSYS_MODES = 9;
const ANSYS_RESULTS = 12;

/** The first that fits is taken. */
const BINARY: readonly Unread[] = [
  [
    (head) => isHdf5(head) && /NASTRAN|OPTISTRUCT/i.test(head),
    "this is Nastran's HDF5 database, which is not read",
    "Punch the matrices as DMIG with PARAM,EXTOUT,DMIGPCH, or write an OP4 file",
  ],
  [isHdf5, "this is an HDF5 file, but no MAT file", "Save the matrices as Matrix Market, .npz or .mat"],
  [
    (head) => ansysFileNumber(head) === ANSYS_SUBSTRUCTURE,
    "this is an ANSYS substructure (.sub), which is not read",
    "Load it with *DMAT,MatK,D,IMPORT,SUB,file.sub,STIFF, write it with *EXPORT,MatK,MMF,K.txt, and do the same for MASS",
  ],
  [
    (head) => [ANSYS_ELEMENTS, ANSYS_MODES, ANSYS_RESULTS].includes(ansysFileNumber(head)),
    "this ANSYS file holds no assembled matrices",
    "Give the .full file of a modal analysis",
  ],
  [startsWith("Octave-1-"), "this is Octave's own binary format", "Save it again with save -v7 file.mat K M"],
  [startsWith("BZh"), "the file is packed with bzip2", "Unpack it, or pack it with gzip"],
  [startsWith("\xFD7zXZ"), "the file is packed with xz", "Unpack it, or pack it with gzip"],
  [startsWith("\x28\xB5\x2F\xFD"), "the file is packed with zstd", "Unpack it, or pack it with gzip"],
  [
    startsWith("\xD0\xCF\x11\xE0"),
    "this is an Office document of the old kind, or one with a password",
    "Save it as .xlsx with no password, or save the sheet as CSV",
  ],
];

/** The FlexASCII and GuyanASCII inputs of ExtPtfm, and the summary of SubDyn. */
const OPENFAST = [
  [/^!\s*mass matrix/im, /^!\s*dimension/im],
  [/^#\s*mass.*\n\s*[-+.\d]/im, /^#\s*damping.*\n\s*[-+.\d]/im],
  [/\bSubDyn\b/, /^[KM]BBt?:/m],
];

const TEXT: readonly Unread[] = [
  [
    (head) => OPENFAST.some((marks) => marks.every((mark) => mark.test(head))),
    "this looks like a superelement of OpenFAST, with several matrices in one file, and is not read",
    "Copy the rows of the stiffness matrix into one file, and those of the mass matrix into another",
  ],
];

function refuse(input: Input, head: string, kinds: readonly Unread[]): void {
  for (const [fits, cause, remedy] of kinds) if (fits(head)) throw input.fault("unsupported", cause, remedy);
}

export const refuseUnread = (input: Input, head: string): void => refuse(input, head, BINARY);

/** For text that no format has claimed. */
export const refuseUnreadText = (input: Input, head: string): void => refuse(input, head, TEXT);
