import type { Command } from 'commander';
import { say } from '@/cli/terminal';
import { withDatabase } from '@/cli/with-database';
import { verifyAudit } from '@/lib/oversight/audit/verify-audit';
import { StartupError } from '@/lib/platform/errors/startup-error';

export function addAuditCommands(program: Command): void {
  program
    .command('audit')
    .description('check the audit trail')
    .command('verify')
    .description('check the hash chain, and print its head')
    .option('--head <hash>', 'a head printed earlier, to detect a cut tail')
    .action(({ head }: { head?: string }) => {
      if (head !== undefined && !/^[0-9a-f]{64}$/i.test(head))
        throw new StartupError('--head must be the 64 hex digits that an earlier run printed.', 2);
      return withDatabase(async (operator) => {
        const report = await verifyAudit(operator, head?.toLowerCase());
        if (report.fault !== undefined) throw new StartupError(report.fault);
        console.log(report.head);
        say(
          `All ${report.rows} rows are intact. Keep this head somewhere else, and give it as --head next time.`,
        );
      });
    });
}
