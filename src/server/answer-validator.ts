import type { jsonSchemaValidator as Validators } from '@modelcontextprotocol/sdk/validation/types.js';

/** The SDK's server validates one thing, the answer to a question, and all of Specyard's are yes or no. */
export const jsonSchemaValidator: Validators = {
  getValidator:
    <T>() =>
    (answer) =>
      ['boolean', 'undefined'].includes(typeof (answer as { confirm?: unknown }).confirm)
        ? { valid: true, data: answer as T, errorMessage: undefined }
        : { valid: false, data: undefined, errorMessage: '"confirm" must be true or false' },
};
