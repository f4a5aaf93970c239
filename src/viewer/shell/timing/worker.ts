import { answerCalls } from '../worker-calls.ts';
import { timingCalls } from './timing.ts';

answerCalls(timingCalls);
