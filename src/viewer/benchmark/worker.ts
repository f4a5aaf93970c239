import { answerCalls } from '../workers/calls.ts';
import { timingCalls } from './timing.ts';

answerCalls(timingCalls);
