import nodeify from 'async-classic/nodeify';
import nodeifyAll from 'async-classic/nodeifyAll';

/** Callers pass a callback, or await it. */
export const slugOf = nodeify(async (title: string): Promise<string> => {
  if (!title) throw new Error('a title is needed');
  return title.toLowerCase().replace(/\W+/g, '-');
});

export class PlainShelf {
  private readonly titles: Record<string, string> = Object.create(null);

  async add(title: string): Promise<string> {
    const slug = await slugOf(title);
    this.titles[slug] = title;
    return slug;
  }

  size(): number {
    return Object.keys(this.titles).length;
  }
}

/** The same class, whose async methods also take a callback. */
export const Shelf = nodeifyAll(PlainShelf);
