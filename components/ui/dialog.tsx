'use client';

import { XIcon } from 'lucide-react';
import { Dialog as Radix } from 'radix-ui';
import { useState, type ComponentProps, type ReactNode } from 'react';
import { useAction } from '@/components/api/use-action';
import { Button, type Look } from './button';
import { Field, Form } from './form';

interface DialogProps {
  title: ReactNode;
  about: ReactNode;
  wide?: boolean;
  onClose(): void;
  children: ReactNode;
}

export function Dialog({ title, about, wide, onClose, children }: DialogProps): ReactNode {
  const [opener] = useState(() => document.activeElement as HTMLElement | null);
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="fixed inset-0 z-10 grid items-start justify-items-center overflow-y-auto bg-black/50 p-3 sm:pt-[10vh]">
          <Radix.Content
            onCloseAutoFocus={() =>
              (opener === document.body ? document.querySelector('main') : opener)?.focus({
                preventScroll: true,
              })
            }
            className={`relative grid w-full gap-4 rounded-xl border bg-page p-5 shadow-xl outline-none ${wide ? 'max-w-2xl' : 'max-w-md'}`}
          >
            <div className="grid gap-1">
              <Radix.Title className="pr-8 text-base font-semibold">{title}</Radix.Title>
              <Radix.Description className="text-muted">{about}</Radix.Description>
            </div>
            {children}
            <Radix.Close
              aria-label="Close"
              className="absolute top-4 right-4 rounded-md p-1.5 text-muted hover:bg-hover"
            >
              <XIcon />
            </Radix.Close>
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}

interface FormDialogProps extends Pick<
  ComponentProps<typeof Form>,
  'fields' | 'submit' | 'look' | 'onSubmit' | 'children'
> {
  title: ReactNode;
  about: ReactNode;
  /** For deleting content: the name that must be typed first. */
  typeToConfirm?: string;
  /** Set when the form leaves the page, whose data is then not worth loading again. */
  leaves?: boolean;
}

function OpenFormDialog({
  title,
  about,
  typeToConfirm,
  leaves,
  onClose,
  onSubmit,
  children,
  ...form
}: FormDialogProps & { onClose(): void }): ReactNode {
  const action = useAction({ reload: !leaves });
  const [typed, setTyped] = useState('');
  const comparable = (name: string): string =>
    name
      .normalize()
      .replace(/\p{Cf}/gu, '')
      .replace(/\s+/g, ' ')
      .trim();
  const confirmed = typeToConfirm === undefined || comparable(typed) === comparable(typeToConfirm);
  return (
    <Dialog title={title} about={about} onClose={onClose}>
      <Form
        {...form}
        action={action}
        disabled={!confirmed}
        aside={<Button onClick={onClose}>Cancel</Button>}
        onSubmit={(...sent) => onSubmit(...sent).then(onClose)}
      >
        {children}
        {typeToConfirm !== undefined && (
          <Field
            label="Type its name to confirm"
            name="confirm"
            hint={<bdi>{typeToConfirm}</bdi>}
            value={typed}
            onChange={(event) => setTyped(event.target.value)}
          />
        )}
      </Form>
    </Dialog>
  );
}

/**
 * A button that opens a form, or a question, in a dialog. `of` names the row that it belongs to, for screen readers.
 * `onOpen` is the place to forget what was picked the last time.
 */
export function FormDialog({
  button,
  buttonLook,
  of,
  onOpen,
  ...dialog
}: FormDialogProps & { button: string; buttonLook?: Look; of?: string; onOpen?(): void }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button
        look={buttonLook ?? dialog.look}
        aria-label={of && `${button} ${of}`}
        onClick={() => {
          onOpen?.();
          setOpen(true);
        }}
      >
        {button}
      </Button>
      {open && <OpenFormDialog {...dialog} onClose={() => setOpen(false)} />}
    </>
  );
}
