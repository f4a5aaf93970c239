#!/usr/bin/env node
import { isAddressLimited, restartWithoutReservation } from './address-limit.ts';
import { EXIT, printLine, reportFailure } from './exit.ts';
import { createProgram } from './program.ts';

// A reader that has seen enough, such as `head`, closes the pipe. That is no failure, but a full disk is.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  printLine(`error: cannot write to stdout: ${error.message}`);
  process.exit(EXIT.failed);
});
process.stderr.on('error', () => {});
process.on('uncaughtException', (error) => process.exit(reportFailure(error)));

if (isAddressLimited()) restartWithoutReservation();
else
  createProgram()
    .parseAsync()
    .catch((error: unknown) => {
      process.exitCode = reportFailure(error);
    });
