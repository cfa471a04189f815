'use strict';
// A bar chart of each workload's speed against async 3 and against the fastest peer.
const { ratios } = require('./ratios');

const [WIDTH, LEFT, TOP, ROW, BAR] = [720, 170, 64, 32, 12];
const SERIES = [
  { title: 'against async 3.2.6', against: 'async 3', colour: '#2a6fb0' },
  { title: "against each row's fastest peer", colour: '#e08a1e' },
];

const text = (x, y, content, more = '') => `<text x="${x}" y="${y}"${more}>${content}</text>`;
const box = (x, y, width, colour) =>
  `<rect x="${x}" y="${y}" width="${width}" height="${BAR}" fill="${colour}"/>`;

function drawChart(speed) {
  const workloads = Object.keys(speed);
  const bySeries = SERIES.map(({ against }) => new Map(ratios(speed, against)));
  const figures = workloads.map((id) => bySeries.map((byRow) => byRow.get(id)));
  const scale = (WIDTH - LEFT - 50) / Math.max(...figures.flat());
  const height = TOP + ROW * workloads.length + 20;
  const even = Math.round(LEFT + scale);
  const bars = workloads.flatMap((name, row) => [
    text(LEFT - 8, TOP + row * ROW + 16, name, ' text-anchor="end"'),
    ...figures[row].flatMap((ratio, series) => {
      const [y, width] = [TOP + row * ROW + series * (BAR + 1), Math.round(ratio * scale)];
      return [
        box(LEFT, y, width, SERIES[series].colour),
        text(Math.max(LEFT + width, even) + 4, y + 10, `${ratio.toFixed(1)}×`),
      ];
    }),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" font-family="sans-serif" font-size="12">`,
    '<rect width="100%" height="100%" fill="white"/>',
    text(LEFT, 22, 'How many times as fast async-classic is', ' font-size="15"'),
    ...SERIES.flatMap(({ title, colour }, series) => [
      box(LEFT + series * 170, 36, BAR, colour),
      text(LEFT + series * 170 + 18, 46, title),
    ]),
    ...bars,
    `<path d="M${even} ${TOP - 4}V${height - 22}" stroke="black" stroke-dasharray="3"/>`,
    text(even, height - 8, 'equal', ' text-anchor="middle"'),
    '</svg>\n',
  ].join('\n');
}

module.exports = { drawChart };
