import type { Tool } from '../define.ts';
import { config } from './config.ts';
import { docRead } from './doc-read.ts';
import { docRecord } from './doc-record.ts';
import { docWrite } from './doc-write.ts';
import { featureCreate } from './feature-create.ts';
import { featureSelect } from './feature-select.ts';
import { projectInit } from './project-init.ts';
import { status } from './status.ts';
import { workflowGuide } from './workflow-guide.ts';

export const specTools: Tool[] = [
  status,
  workflowGuide,
  projectInit,
  featureCreate,
  featureSelect,
  docRead,
  docWrite,
  docRecord,
  config,
];
