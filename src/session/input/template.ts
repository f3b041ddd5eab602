import { expected, type TSDataType } from '../../core/data/data-type.js';
import { CompressionType, DEFAULT_COMPRESSOR, TSEncoding } from '../../core/data/encoding.js';
import { checkText, compressorOf, dataTypeOf, encodingOf, refuse } from './arguments.js';
import { refuseSurplusArguments } from './surplus-arguments.js';

/** A measurement of a {@link Template}. */
export class MeasurementNode {
  /** One path node, in backticks where SQL would need them. */
  readonly name: string;
  /** The type of its values. */
  readonly dataType: TSDataType;
  /** By default a lossless one that suits the type. */
  readonly encoding: TSEncoding;
  /** @default CompressionType.LZ4 */
  readonly compressor: CompressionType;

  constructor(name: string, dataType: TSDataType, encoding?: TSEncoding, compressor?: CompressionType) {
    this.name = checkText(name, 'name');
    const type = dataTypeOf(dataType, 'dataType');
    this.dataType = type.id;
    this.encoding = encodingOf(encoding ?? TSEncoding[type.encodings[0]], 'encoding');
    this.compressor = compressorOf(compressor ?? CompressionType[DEFAULT_COMPRESSOR], 'compressor');
  }
}

/** What a template or a group holds. */
export type TemplateNode = MeasurementNode | InternalNode;

function addNode(children: Map<string, TemplateNode>, node: TemplateNode): void {
  if (!(node instanceof MeasurementNode || node instanceof InternalNode)) {
    refuse('node', expected('a MeasurementNode or an InternalNode', node));
  }
  if (children.has(node.name)) refuse('node', `there is already a node '${node.name}'`);
  children.set(node.name, node);
}

function deleteNode(children: Map<string, TemplateNode>, name: string): void {
  if (!children.delete(name)) refuse('name', `there is no node '${name}'`);
}

// quirk:template-groups
/** A group of nodes, as in Java. The server cannot store groups, so a template that holds one is refused. */
export class InternalNode {
  /** The group's path node. */
  readonly name: string;
  /** Whether its measurements are aligned. */
  readonly shareTime: boolean;
  /** By name. */
  readonly children = new Map<string, TemplateNode>();

  constructor(name: string, shareTime = false) {
    this.name = checkText(name, 'name');
    this.shareTime = shareTime;
  }

  /** Adds a node whose name is new here. */
  addChild(node: TemplateNode): void {
    addNode(this.children, node);
  }

  /** Removes a node that is here. */
  deleteChild(node: TemplateNode): void {
    deleteNode(this.children, node.name);
  }
}

/** The measurements that many devices share. Changing it has no effect on a template already created. */
export class Template {
  /** The bare name, without backticks. */
  readonly name: string;
  /** By name. */
  readonly children = new Map<string, TemplateNode>();
  #shareTime = false;

  /** With `isShareTime`, its devices are aligned. */
  constructor(name: string, isShareTime = false) {
    this.name = checkText(name, 'name');
    this.setShareTime(isShareTime);
  }

  /** The same as {@link name}. */
  getName(): string {
    return this.name;
  }

  /** Adds a node whose name is new here. */
  addToTemplate(node: TemplateNode): void {
    addNode(this.children, node);
  }

  /** Removes a node that is here. */
  deleteFromTemplate(name: string): void {
    deleteNode(this.children, name);
  }

  /** Whether its devices are aligned. */
  isShareTime(): boolean {
    return this.#shareTime;
  }

  /** Makes its devices aligned, or not. */
  setShareTime(shareTime: boolean): void {
    this.#shareTime =
      typeof shareTime === 'boolean' ? shareTime : refuse('shareTime', expected('a boolean', shareTime));
  }
}

refuseSurplusArguments(InternalNode, 'throw');
refuseSurplusArguments(Template, 'throw');
