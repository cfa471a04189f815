import { assign, ITERATOR } from '../../core/platform/built-ins.js';
import { shown, type Task } from '../task.js';

/** A waiting task as a link of the list that async 2 and 3 keep. */
type Link = Task & { prev: Link | null; next: Link | null };

/** What programs do with `q._tasks`, private though it is in async. A queue pays for it only when it is used. */
export abstract class Store {
  abstract readonly length: number;
  abstract take(): Task;
  abstract remove(test: (task: Task) => unknown): Task[];
  abstract toArray(): unknown[];

  private links(): Link[] {
    const links: Link[] = [];
    this.remove((task) => void links.push(shown(task) as Link));
    return links.map((link, at) =>
      assign(link, { prev: links[at - 1] ?? null, next: links[at + 1] ?? null }),
    );
  }

  get head(): Link | null {
    return this.links()[0] ?? null;
  }

  get tail(): Link | null {
    return this.links().pop() ?? null;
  }

  removeLink(link: Task): Task {
    this.remove((task) => task === link);
    return link;
  }

  shift(): Task | null {
    return this.length ? shown(this.take()) : null;
  }

  pop(): Task | null {
    const { tail } = this;
    return tail && this.removeLink(tail);
  }

  empty(): this {
    this.remove(() => true);
    return this;
  }

  [ITERATOR](): Iterator<unknown> {
    return this.toArray()[ITERATOR]();
  }
}
