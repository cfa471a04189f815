import type * as t from '@babel/types';
import type { Adapter } from './adapters.js';
import type { Call } from './code.js';
import type { Form } from './forms.js';
import type { Conversion } from './function.js';

/** All that is needed to print a converted function. */
export interface Decision extends Conversion {
  form: Form;
  /** For the calls that cannot await their callee as it is. */
  adapters: Map<Call, Adapter>;
  /** The converted functions that it awaits. */
  callees: t.Function[];
}
