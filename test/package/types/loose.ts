import async from 'async-classic';
import v2 from 'async-classic/v2';

const loose = JSON.parse('[]');

async.each(
  loose,
  (item, callback) => callback(item.error),
  () => {},
);
async.map(loose, async (item) => item.name);
async.filterLimit(loose, 2, async (item) => item.name);
async.reduce(loose, 0, async (sum, item) => sum + item.size);
async.mapValues(loose, async (item) => item.name);
v2.eachSeries(loose, async (item) => item.name);

// @ts-expect-error A number is still no collection.
async.each(1, async () => {});
