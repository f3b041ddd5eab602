import { ts } from 'ts-morph';
import { defineModel } from '../../src/model/declare/define-model.js';
import { positionOf } from '../project/source-position.js';
import { refuseSyntaxErrors } from './read-class.js';
import { readDecorators } from './read-decorators.js';
import {
  deviceCallOf,
  holdsResultOf,
  located,
  readDeviceCall,
  refuseIfPossiblyDevice,
} from './read-defined.js';
import { exportNameOf, type SourceModel } from './source-model.js';
import { targetOf } from './static-value.js';

/** The model that a call declares, if it is one of `defineDevice` or of a function that only returns that. */
export function readCall(program: ts.Program, node: ts.CallExpression): SourceModel | undefined {
  const checker = program.getTypeChecker();
  const call = deviceCallOf(checker, node);
  if (!call) refuseIfPossiblyDevice(checker, node);
  if (call?.site !== node) return undefined;

  const { parent } = node;
  const subclass = ts.isHeritageClause(parent.parent) ? parent.parent.parent : undefined;
  // Such a class is a model of its own, which only inherits the columns.
  if (subclass && readDecorators(checker, subclass).length > 0) return undefined;
  const file = node.getSourceFile();
  refuseSyntaxErrors(program, [file]);

  const named = subclass?.name ?? (ts.isVariableDeclaration(parent) ? parent.name : undefined);
  const ownName = named && ts.isIdentifier(named) ? named.text : undefined;
  const exportName = exportNameOf(checker, file, ownName ?? '', (exported) =>
    subclass
      ? targetOf(checker, exported)?.valueDeclaration === subclass
      : holdsResultOf(checker, exported, node),
  );
  const { declaration, nodes } = readDeviceCall(
    call,
    ownName ?? (exportName === 'default' ? undefined : exportName),
  );
  const anchor = named ?? node;
  return {
    declaration,
    definition: located(anchor, nodes, () => defineModel(declaration)),
    inferred: new Map(),
    isDecorated: false,
    file: file.fileName,
    position: positionOf(anchor),
    exportName,
    hasAny: false,
    warnings: [],
  };
}
