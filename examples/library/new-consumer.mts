import { Shelf, slugOf } from './dist/index.js';

const books = new Shelf();
const slug: string = await books.add('Old Code');
console.log(`${slug} ${books.size()}`);
await slugOf('').catch((failure: Error) => console.log(failure.message));
