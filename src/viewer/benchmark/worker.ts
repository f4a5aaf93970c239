import { answerCalls } from '../shell/worker-calls.ts';
import { timingCalls } from './timing.ts';

answerCalls(timingCalls);
