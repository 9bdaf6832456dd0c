'use client';

import { useQueryClient } from '@tanstack/react-query';
import { UploadIcon } from 'lucide-react';
import pLimit from 'p-limit';
import { useRef, useState, type ReactNode } from 'react';
import { JobList } from '@/components/jobs/job-list';
import { ProgressBar } from '@/components/jobs/job-progress';
import { Button } from '@/components/ui/button';
import { CONTROL } from '@/components/ui/form';
import { Badge } from '@/components/ui/status';
import { Row, Rows } from '@/components/ui/structure';
import { droppedFiles, sendFile, type PickedFile } from './send-file';

const MAX_SHOWN = 10;

interface Sending extends PickedFile {
  sentBytes: number;
  error?: string;
}

export function Uploader({ libraryUid }: { libraryUid: string }): ReactNode {
  const client = useQueryClient();
  const input = useRef<HTMLInputElement>(null);
  const [inTurn] = useState(() => pLimit(2));
  const [sending, setSending] = useState<Sending[]>([]);
  const [sent, setSent] = useState<string[]>([]);
  const [collection, setCollection] = useState('');
  const [hovering, setHovering] = useState(false);

  async function send(picked: PickedFile): Promise<void> {
    const isOther = ({ file }: Sending): boolean => file !== picked.file;
    const update = (change: Partial<Sending>): void =>
      setSending((all) => all.map((each) => (isOther(each) ? each : { ...each, ...change })));
    setSending((all) => [
      ...all.filter(isOther),
      { file: picked.file, sourceRef: picked.sourceRef, sentBytes: 0 },
    ]);
    try {
      const job = await inTurn(() =>
        sendFile(picked, { library_uid: libraryUid, collection }, (sentBytes) => update({ sentBytes })),
      );
      setSent((ids) => [...ids, job.job_id]);
      await client.invalidateQueries();
      setSending((all) => all.filter(isOther));
    } catch (error) {
      update({ error: (error as Error).message });
    }
  }
  const sendAll = (files: PickedFile[]): void => files.forEach((picked) => void send(picked));

  return (
    <>
      <div
        data-testid="drop-zone"
        className={`flex flex-wrap items-center justify-between gap-3 rounded-lg border border-dashed p-4 ${hovering ? 'border-accent bg-accent-soft' : 'border-edge bg-panel'}`}
        onDragOver={(event) => {
          event.preventDefault();
          setHovering(true);
        }}
        onDragLeave={() => setHovering(false)}
        onDrop={(event) => {
          event.preventDefault();
          setHovering(false);
          void droppedFiles(event.dataTransfer).then(sendAll);
        }}
      >
        <div>
          <p className="flex items-center gap-2 font-medium">
            <UploadIcon /> Drop files or folders here
          </p>
          <p className="text-xs text-muted">
            PDF, Office and OpenDocument files, mail, scans, web pages, ZIP and text, up to 100 MiB.
          </p>
        </div>
        <div className="flex gap-2">
          <input
            aria-label="Put in collection"
            placeholder="Collection (optional)"
            className={CONTROL}
            value={collection}
            onChange={(event) => setCollection(event.target.value)}
          />
          <Button look="primary" onClick={() => input.current?.click()}>
            Choose files
          </Button>
        </div>
        <input
          ref={input}
          type="file"
          multiple
          hidden
          onChange={({ target }) => {
            sendAll([...(target.files ?? [])].map((file) => ({ file, sourceRef: file.name })));
            target.value = '';
          }}
        />
      </div>
      {sending.length > 0 && (
        <Rows label="Files being sent">
          {sending
            .filter(({ error }, index) => error || index < MAX_SHOWN)
            .map((each, index) => (
              <Row
                key={index}
                title={each.sourceRef}
                badges={
                  <Badge tone={each.error ? 'bad' : 'info'}>{each.error ? 'Not sent' : 'Sending'}</Badge>
                }
                details={[each.error]}
                actions={
                  each.error && (
                    <Button aria-label={`Retry ${each.sourceRef}`} onClick={() => void send(each)}>
                      Retry
                    </Button>
                  )
                }
              >
                {!each.error && (
                  <ProgressBar label="Sending" processed={each.sentBytes} total={each.file.size} />
                )}
              </Row>
            ))}
        </Rows>
      )}
      <JobList libraryUid={libraryUid} sent={sent} />
    </>
  );
}
