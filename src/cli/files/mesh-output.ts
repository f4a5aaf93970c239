import type { OutputFormat, WritableMesh } from '../../io/mesh-file.ts';
import type { WarningKind } from '../../io/writing/losses.ts';
import { encodeMesh, type WriteOptions } from '../../io/writing/write-mesh.ts';
import { concerning, type Outcome } from '../job.ts';

/** The file's contents, and the report as it stands for that file: rounding to its format can fold a map. */
export async function meshOutcome(
  path: string,
  format: OutputFormat,
  mesh: WritableMesh,
  report: Outcome['report'],
  options: WriteOptions = {},
): Promise<Omit<Outcome, 'summary'>> {
  const written = { ...report, warnings: [...report.warnings] };
  const onWarning = (warning: string, kind: WarningKind): void => {
    written.warnings.push(`${path}: ${warning}`);
    if (kind === 'folded') written.converged = false;
  };
  const contents = await concerning(path, () => encodeMesh(mesh, format, { ...options, onWarning }));
  return { contents, report: written };
}
