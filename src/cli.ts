#!/usr/bin/env node
import { runCli } from './commands/dispatch.ts';

process.exitCode = await runCli(process.argv.slice(2));
