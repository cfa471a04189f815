// The rounds of `--finish` that take away wrappers, adapters and calls of async from code that already awaits.
import type * as t from '@babel/types';
import MagicString from 'magic-string';
import { cached } from '../../maps.js';
import { finished } from '../print/file.js';
import { Project } from '../read/project.js';
import { Source, sourceOf } from '../read/source.js';
import { Refusal } from '../reasons.js';
import type { Rewrite, Texts } from '../rewrite.js';
import type { Edit, Editors } from './edit.js';

export class Cleanup implements Rewrite {
  readonly parts: t.Node[];

  constructor(
    private readonly project: Project,
    private readonly edits: Edit[],
  ) {
    this.parts = edits.map(({ part }) => part);
  }

  textsWithout(held: Map<t.Node, Refusal>): Texts {
    const editors = new Map<Source, MagicString>();
    const editorOf: Editors = (node) => {
      const source = sourceOf(node);
      return cached(editors, source, () => new MagicString(source.text));
    };
    for (const edit of this.edits) if (!held.has(edit.part)) edit.apply(editorOf);
    return new Map(
      [...editors].map(([source, edits]) => [this.project.files.get(source)!, finished(source, edits)]),
    );
  }
}

/** Those of async and async-classic that a package depends on, and that no file mentions any more. */
export function spareDependencies({ files }: Project): string[] {
  const all = [...files.values()];
  return ['async', 'async-classic'].filter((name) => {
    const loading = new RegExp(`['"]${name}(/[^'"]*)?['"]`);
    return (
      all.some((file) => file.environment.dependsOn(name)) &&
      !all.some((file) => loading.test(file.source.text))
    );
  });
}
