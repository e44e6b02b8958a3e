import { verifyFeature } from '../../checks/verify.ts';
import { checkCommand } from './check-command.ts';

export default checkCommand('verify', verifyFeature);
