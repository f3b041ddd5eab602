import { parse, SyntaxType, type FieldDefinition, type FunctionType } from '@creditkarma/thrift-parser';

export type Scalar = 'bool' | 'byte' | 'i16' | 'i32' | 'i64' | 'double' | 'string' | 'binary' | 'void';

export type IdlType =
  | { readonly kind: Scalar }
  | { readonly kind: 'list' | 'set'; readonly element: IdlType }
  | { readonly kind: 'map'; readonly key: IdlType; readonly value: IdlType }
  | { readonly kind: 'struct'; readonly name: string };

export interface IdlField {
  readonly id: number;
  readonly name: string;
  readonly type: IdlType;
  readonly required: boolean;
}

export interface IdlMethod {
  readonly name: string;
  readonly parameters: readonly IdlField[];
  readonly result: IdlType;
}

/** What matters of an IDL on the wire: enums are `i32`, and names have lost the prefix of their file. */
export interface Idl {
  readonly structs: ReadonlyMap<string, readonly IdlField[]>;
  readonly methods: readonly IdlMethod[];
}

/** Reads IDL files as one. */
export function readIdl(...sources: string[]): Idl {
  const statements = sources.flatMap((source) => {
    const document = parse(source);
    if (document.type !== SyntaxType.ThriftDocument) throw new Error('The IDL has a syntax error.');
    return document.body;
  });
  const enums = statements.flatMap((it) => (it.type === SyntaxType.EnumDefinition ? [it.name.value] : []));

  function typeOf(type: FunctionType): IdlType {
    switch (type.type) {
      case SyntaxType.Identifier: {
        const name = type.value.split('.').at(-1)!;
        return enums.includes(name) ? { kind: 'i32' } : { kind: 'struct', name };
      }
      case SyntaxType.ListType:
        return { kind: 'list', element: typeOf(type.valueType) };
      case SyntaxType.SetType:
        return { kind: 'set', element: typeOf(type.valueType) };
      case SyntaxType.MapType:
        return { kind: 'map', key: typeOf(type.keyType), value: typeOf(type.valueType) };
      case SyntaxType.I8Keyword:
        return { kind: 'byte' };
      default:
        return { kind: type.type.replace('Keyword', '').toLowerCase() as Scalar };
    }
  }

  const fieldOf = (field: FieldDefinition): IdlField => ({
    id: field.fieldID?.value ?? -1,
    name: field.name.value,
    type: typeOf(field.fieldType),
    required: field.requiredness !== 'optional',
  });

  const structs = new Map<string, IdlField[]>();
  const methods: IdlMethod[] = [];
  for (const statement of statements) {
    if (statement.type === SyntaxType.StructDefinition) {
      structs.set(statement.name.value, statement.fields.map(fieldOf));
    } else if (statement.type === SyntaxType.ServiceDefinition) {
      for (const { name, fields, returnType } of statement.functions) {
        methods.push({ name: name.value, parameters: fields.map(fieldOf), result: typeOf(returnType) });
      }
    }
  }
  return { structs, methods };
}
