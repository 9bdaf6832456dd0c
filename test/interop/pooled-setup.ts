import { shareServerOn } from '@/test/support/global-setup';
import { startPgbouncer, startPostgres15 } from './database-servers';

export default async function setUp(project) {
  const postgres = await startPostgres15();
  const pooler = await startPgbouncer(postgres, 'transaction');
  const { superuserUrl, folder } = postgres;
  const close = () => pooler.close().then(postgres.close);
  return shareServerOn({ superuserUrl, folder, poolerPort: pooler.port, close }, project);
}
