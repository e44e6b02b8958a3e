import type { Tool } from '../define.ts';
import { analyze } from './analyze.ts';
import { trace } from './trace.ts';
import { verify } from './verify.ts';

export const checkTools: Tool[] = [analyze, verify, trace];
