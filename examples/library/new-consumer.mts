import { Shelf, slugOf } from './dist/index.js';

const books = new Shelf();
const slugs: string[] = await books.add(['Old Code', 'New Code']);
console.log(`${slugs} ${books.count((slug) => slug.startsWith('old'))}`);
await slugOf('').catch((failure: Error) => console.log(failure.message));
