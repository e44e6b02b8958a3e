import { ErrorCode } from '@modelcontextprotocol/sdk/types.js';
import { explain, formatError } from '../project/errors.ts';

const RESOURCE_NOT_FOUND = -32002;
const NOT_FOUND = ['unknown_resource', 'unknown_feature', 'missing_document'];

/** Outside tool calls there is no `isError`, so the same text goes into a JSON-RPC error. */
export function protocolError(error: unknown, about: 'prompt' | 'resource'): Error {
  const { code } = explain(error);
  const missing = about === 'resource' && NOT_FOUND.includes(code);
  const number =
    code === 'internal_error' ? ErrorCode.InternalError : missing ? RESOURCE_NOT_FOUND : ErrorCode.InvalidParams;
  return Object.assign(new Error(formatError(error)), { code: number });
}
