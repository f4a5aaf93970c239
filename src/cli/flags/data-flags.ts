import { Command } from 'commander';
import type { FigureOptions } from '../../figure/figure.ts';
import { DATA_KINDS } from '../../io/mesh-file.ts';
import { addFlags } from './flags.ts';
import { numberParser, parseCount, refuseValue, repeated, toNumber } from './values.ts';

export interface DataFlags {
  mask?: string;
  only?: string[];
  without?: string[];
  cutsFrom?: string;
  data?: string[];
  kind?: (typeof DATA_KINDS)[number];
}

export interface FigureFlags extends Omit<FigureOptions, 'data' | 'outlines' | 'underlay'> {
  outlines?: string;
  underlay?: string;
  width?: number;
  font?: string;
}

function parseRange(text: string): number[] {
  const ends = text.split(/[,:]|\.\./).map(toNumber);
  if (ends.length === 2 && ends[0] < ends[1]) return ends;
  return refuseValue('the low and the high end, such as 1,4 or -3,3');
}

const parseThreshold = numberParser('a number, 0 or more', (x) => x >= 0);
const parseNames = (text: string, earlier: string[] = []): string[] => [...earlier, ...text.split(',')];

export function addMaskFlags(command: Command): Command {
  return command
    .optionsGroup('Mask:')
    .option('--mask <file>', 'keep only the faces of a region, or of some labels')
    .option('--only <labels>', "the mask's labels to keep, by name or number, with commas", parseNames)
    .option('--without <labels>', "the mask's labels to take away", parseNames)
    .option('--cuts-from <flat>', 'take the cuts of an existing flat map of the same vertices');
}

export function addDataFlags(command: Command): Command {
  const values = { data: repeated, kind: DATA_KINDS };
  return addFlags(command.optionsGroup('Data:'), values, {
    '--data <file>': "values or labels: a file, FILE:ARRAY, or one of the mesh's own arrays; may be repeated",
    '--kind <kind>': 'what the data are (default: what the file says)',
  });
}

export function addFigureFlags(command: Command): Command {
  const values = { range: parseRange, threshold: parseThreshold, width: parseCount };
  return addFlags(command.optionsGroup('Figure (.svg and .png):'), values, {
    '--palette <name>':
      "a colour scheme, or colours with commas (default: viridis, RdBu_r for signed values, or the labels' own)",
    '--range <low,high>': 'the ends of the colour bar (default: all but the outer 2%)',
    '--threshold <value>': 'leave out values that are nearer to 0',
    '--units <text>': "the data's units, for the colour bar",
    '--mesh-units <text>': "the mesh's units, for the key to areas (default: mm for a brain)",
    '--underlay <file>': 'values to draw in two greys underneath, or "curvature"',
    '--outlines <file>': 'labels to draw as outlines over the data',
    '--no-names': "leave out the regions' names",
    '--title <text>': 'a title',
    '--width <pixels>': "a PNG's width (default: about 2,000)",
    '--font <file>': 'a TrueType or OpenType font, for a PNG with letters that the built-in one lacks',
  });
}

export const hasFigureFlags = (flags: FigureFlags): boolean =>
  addFigureFlags(new Command()).options.some((option) => !option.negate && option.attributeName() in flags);
