/** What an option is: the values that it takes, its default and its help. options.ts lists them. */

export interface ValueType<Value> {
  /** Callers in JavaScript have no types, so nothing is assumed. */
  holds(value: unknown): value is Value;
  readonly mustBe: string;
  /** How the command line spells it: as a kind of text, or as one of some names, with other names for them in capitals. */
  readonly spelling?:
    | "flag"
    | "text"
    | "count"
    | "number"
    | "numbers"
    | "percent"
    | "size"
    | "digits"
    | "parameters"
    | readonly string[];
  readonly aliases?: Readonly<Record<string, string>>;
}

export interface Option<Value = unknown> {
  readonly type: ValueType<Value>;
  /** The command line's name for the value, such as "<n>", and the help. An option without help is the library's alone. */
  readonly argument?: string;
  readonly help?: string;
  readonly heading?: string;
  readonly default?: Value;
  /** Another option that cannot be given with it. */
  readonly conflicts?: string;
  /** In a batch: the later step that may give it anew. Any other option decides what the parts hold. */
  readonly changesAt?: "run" | "merge";
}

export type OptionTable = Readonly<Record<string, Option>>;

export type ValuesOf<Table extends OptionTable> = {
  readonly [Name in keyof Table]?: Table[Name]["type"] extends ValueType<infer Value> ? Value : never;
};

type Defaults<Table extends OptionTable> = {
  readonly [Name in keyof Table as Table[Name] extends { default: unknown } ? Name : never]: NonNullable<
    ValuesOf<Table>[Name]
  >;
};

const mapOptions = (table: OptionTable, change: (option: Option) => unknown): object =>
  Object.fromEntries(Object.entries(table).map(([name, option]) => [name, change(option)]));

/** Options that the help lists under one heading. */
export const group = <Table extends OptionTable>(heading: string, table: Table): Table =>
  mapOptions(table, (option) => ({ heading, ...option })) as Table;

export const defaultsOf = <Table extends OptionTable>(table: Table): Defaults<Table> =>
  mapOptions(table, (option) => option.default) as Defaults<Table>;

/** The values that are given for the options of a table, and nothing else. */
export function valuesFor<Values extends object, Table extends OptionTable>(values: Values, table: Table) {
  const given = Object.entries(values).filter(([name, value]) => value !== undefined && Object.hasOwn(table, name));
  return Object.fromEntries(given) as Pick<Values, keyof Values & keyof Table>;
}

/** untilMass is --until-mass. */
export const flagOf = (name: string): string => `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;

export function valueType<Value>(
  holds: (value: unknown) => boolean,
  mustBe: string,
  spelling?: ValueType<Value>["spelling"],
): ValueType<Value> {
  return { holds: (value): value is Value => holds(value), mustBe, spelling };
}

/** A frequency's square, times 4π², must stay a double. */
const isNumber = (value: unknown): value is number => typeof value === "number" && Math.abs(value) < 1e150;

export const number = (
  holds: (value: number) => boolean,
  mustBe: string,
  spelling: "count" | "number" | "percent" | "size" = "number",
) => valueType<number>((value) => isNumber(value) && holds(value), mustBe, spelling);

export const numbers = <List extends readonly number[]>(holds: (list: number[]) => boolean, mustBe: string) =>
  valueType<List>((value) => Array.isArray(value) && value.every(isNumber) && holds(value), mustBe, "numbers");

export const wholeUpTo = (most: number): ValueType<number> =>
  number(
    (value) => Number.isInteger(value) && value >= 1 && value <= most,
    `a whole number from 1 to ${most}`,
    "count",
  );

export function oneOf<const Name extends string>(
  names: readonly Name[],
  aliases?: Readonly<Record<string, NoInfer<Name>>>,
): ValueType<Name> {
  return { ...valueType<Name>((value) => names.includes(value as Name), `one of ${names.join(", ")}`, names), aliases };
}

export const ANY_NUMBER = number(() => true, "a number");
export const COUNT = wholeUpTo(2 ** 31 - 1);
export const FRACTION = number((value) => value > 0 && value < 1, "above 0 and below 1");
export const FLAG = valueType<boolean>((value) => typeof value === "boolean", "a boolean", "flag");
export const TEXT = valueType<string>((value) => typeof value === "string", "a string", "text");
