// A schema names the numbers of a record once. TypeScript reads its offsets, and WGSL gets constants of the same names.

export interface Schema<Name extends string = string> {
  offsets: Record<Name, number>;
  /** Numbers in all. */
  size: number;
  /** Declares the offsets in WGSL. */
  shader: string;
}

/** How many numbers a field has, or some parts in a row. */
type Field = number | Omit<Schema, 'offsets'>;

const declare = (name: string, value: number): string => `const ${name} = ${value}u;\n`;

/** Lays fields end to end, after those of another schema. */
export function defineSchema<Name extends string, Inherited extends string = never>(
  fields: Record<Name, Field>,
  base: Schema<Inherited> = { offsets: {} as Record<Inherited, number>, size: 0, shader: '' },
): Schema<Name | Inherited> {
  const offsets = { ...base.offsets } as Record<string, number>;
  let { size, shader } = base;
  for (const [name, field] of Object.entries<Field>(fields)) {
    offsets[name] = size;
    shader += declare(name, size) + (typeof field === 'number' ? '' : field.shader);
    size += typeof field === 'number' ? field : field.size;
  }
  return { offsets, size, shader };
}

/** A field of `count` parts. A part's offsets count from its own start, and a last field of no numbers names its stride. */
export const repeated = (count: number, part: Schema): Field => ({ size: count * part.size, shader: part.shader });
