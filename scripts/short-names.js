'use strict';
// An application's minifier must leave property names alone, so the ES modules come with the engines' own shortened.
// A name may be listed only if no public or built-in object in those modules has it. The package tests run the
// comparison with async on the result.
const INTERNAL = `
  form reader supervisor inFlight room begun names items rescue depth depthLimit ended finish fill answer answered
  overtaken contested takes halts begin invoke pack keep report runner iterates Loop policy list kept final iteratee
  callsAsync holdsItems keyOf startNext start advance pull release afterItem beforeEnd falseCancels emptyOutcome
  isAsync promise itemCount
  _scheduler waiting events extras settings defer worker active listed starts paceFrom depthLeft scheduled schedule
  drainLater announceStart announceEnd announceError work accept reportAll admit reported changed onFailure slot
  order members holds take put back front snapshot drop scope fail
`;

const names = INTERNAL.trim().split(/\s+/);
const LETTERS = 'etnrisoaluchfpdmgvbywkxjqz_$ETNRISOALUCHFPDMGVBYWKXJQZ';

const shortNames = {
  mangleProps: new RegExp(`^(${names.join('|')})$`),
  mangleCache: Object.fromEntries(
    names.map((name, index) => [name, (index < LETTERS.length ? '' : 'e') + LETTERS[index % LETTERS.length]]),
  ),
};

module.exports = { shortNames };
