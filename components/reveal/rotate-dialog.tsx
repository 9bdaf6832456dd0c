'use client';

import type { ReactNode } from 'react';
import { FormDialog } from '@/components/ui/dialog';
import { SelectField } from '@/components/ui/form';
import { LastUsedNote, type Used } from '@/components/ui/time';

const OVERLAPS: [string, string][] = [
  ['0', 'At once'],
  ['3600', 'In 1 hour'],
  ['86400', 'In 1 day'],
  ['604800', 'In 7 days'],
];

export function OverlapField({ label }: { label: string }): ReactNode {
  return (
    <SelectField label={label} name="overlap" options={OVERLAPS} hint="After a leak, choose “At once”." />
  );
}

interface RotateDialogProps {
  noun: 'token' | 'JWT';
  of: Used & { name: string };
  onRotate(body: { overlap_seconds: number }): Promise<void>;
}

export function RotateDialog({ noun, of, onRotate }: RotateDialogProps): ReactNode {
  return (
    <FormDialog
      button="Rotate"
      of={of.name}
      title={
        <>
          Rotate the {noun} of <bdi>{of.name}</bdi>?
        </>
      }
      about={
        <>
          Anything that uses the present {noun} stops working until it is given the new one.{' '}
          <LastUsedNote of={of} />.
        </>
      }
      submit={`Rotate ${noun}`}
      onSubmit={({ overlap }) => onRotate({ overlap_seconds: Number(overlap) })}
    >
      <OverlapField label={`End the present ${noun}`} />
    </FormDialog>
  );
}
