import { mapLimit, nodeify, nodeifyAll, retry } from 'async-classic';

/** Callers pass a callback, or await it. */
export const slugOf = nodeify(async (title: string): Promise<string> => {
  if (!title) throw new Error('a title is needed');
  return title.toLowerCase().replace(/\W+/g, '-');
});

export class PlainShelf {
  private readonly slugs: string[] = [];

  async add(titles: string[]): Promise<string[]> {
    const slugs = await mapLimit(titles, 2, async (title) => slugOf(title));
    await retry(2, async () => this.slugs.push(...slugs));
    return slugs;
  }

  count(test: (slug: string) => boolean): number {
    return this.slugs.filter(test).length;
  }
}

/** The same class, whose async methods also take a callback. */
export const Shelf = nodeifyAll(PlainShelf);
