import { analyzeFeature } from '../../checks/analyze.ts';
import { checkCommand } from './check-command.ts';

export default checkCommand('analyze', analyzeFeature);
