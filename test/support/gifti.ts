import { deflateSync } from 'node:zlib';

export function packed(values, isWhole = false, isBig = false) {
  const bytes = Buffer.from((isWhole ? Int32Array : Float32Array).from(values).buffer);
  return isBig ? bytes.swap32() : bytes;
}

export function dataArray(
  intent,
  values,
  columns,
  { encoding = 'ASCII', isBig = false, isByColumn = false, offset = 0, name = '' } = {},
) {
  const rows = values.length / columns;
  const stored = isByColumn
    ? values.map((_, i) => values[(i % rows) * columns + Math.floor(i / rows)])
    : values;
  const bytes = packed(stored, intent === 'TRIANGLE', isBig);
  const data =
    encoding === 'ASCII'
      ? stored.join('\n ')
      : encoding.startsWith('Ext')
        ? ''
        : (/GZ/.test(encoding) ? deflateSync(bytes) : bytes).toString('base64').replace(/.{20}/g, '$&\n');
  return `<DataArray Intent="NIFTI_INTENT_${intent}" DataType="NIFTI_TYPE_${intent === 'TRIANGLE' ? 'INT' : 'FLOAT'}32"
    ArrayIndexingOrder="${isByColumn ? 'Column' : 'Row'}MajorOrder" Dimensionality="2" Dim0="${rows}" Dim1="${columns}" Encoding="${encoding}"
    Endian="${isBig ? 'Big' : 'Little'}Endian" ExternalFileName="a.dat" ExternalFileOffset="${offset}">
    <MetaData><MD><Name><![CDATA[Name]]></Name><Value><![CDATA[${name}]]></Value></MD></MetaData><Data>${data}</Data></DataArray>`;
}

export const gifti = (...arrays) =>
  Buffer.from(
    `<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE GIFTI SYSTEM "gifti.dtd">\n<GIFTI Version="1.0">${arrays.join('\n')}</GIFTI>`,
  );
