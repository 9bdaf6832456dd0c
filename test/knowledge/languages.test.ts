import { beforeAll, expect, test } from 'vitest';
import { newPerson } from '@/test/support/shared';

/** A text, and queries that have none of its words in the form that it has them. */
const TEXTS = {
  arabic: ['وصلت الفاتورة أمس إلى المكتب بالبريد', 'فاتورة', 'فاتوره', 'بريد'],
  czech: ['Smlouvy byly podepsány včera večer v kanceláři ředitele.', 'smlouva'],
  danish: ['Regningerne for husene blev betalt i går af vores kunder.', 'regning'],
  dutch: ['De boeken zijn gisteren door onze klanten teruggebracht.', 'klant'],
  english: ['Invoices were settled yesterday.', 'invoicing'],
  esperanto: ['La ĉambroj kaj la ĝardenoj estas belaj.', 'ĉambro'],
  finnish: ['Sopimukset allekirjoitettiin eilen kaupungin taloissa.', 'talossa'],
  french: ['Les chevaux ont été soignés hier par nos employées.', 'cheval', 'soigner', 'employees'],
  german: ['Die Rechnungen für die Häuser wurden gestern bezahlt.', 'Rechnung', 'Haus', 'HAUSER'],
  greek: ['Οι λογαριασμοί πληρώθηκαν χθες.', 'λογαριασμός', 'ΛΟΓΑΡΙΑΣΜΟΣ'],
  hindi: ['किताबें कल दुकान से आईं', 'किताब'],
  hungarian: ['A szerződéseket tegnap írták alá az irodában.', 'szerződés'],
  indonesian: ['Pembayaran tagihan sudah dilakukan kemarin oleh pelanggan kami.', 'membayar'],
  italian: ['Le biciclette sono state consegnate ieri ai nostri amici.', 'bicicletta'],
  persian: ['کتاب‌های جدید دیروز به کتابخانه رسیدند', 'کتاب', 'كتابخانه', 'جديد'],
  polish: ['Wszystkie książki zostały wczoraj oddane do biblioteki.', 'książkami'],
  portuguese: ['As encomendas não foram entregues ontem aos nossos vizinhos.', 'vizinho'],
  russian: ['Новые договоры подписаны директором, а servers перезапущены.', 'договор', 'новый', 'server'],
  spanish: ['Las canciones fueron grabadas ayer por nuestros músicos.', 'canción', 'cancion', 'grabar'],
  swedish: ['Bilarna såldes i går och pengarna är redan på kontot.', 'bilar'],
  turkish: ['Kitapları dün akşam kütüphaneye geri götürdük.', 'kitaplar'],
};

let person;
beforeAll(async () => {
  person = await newPerson();
  const library_uid = await person.library('Languages');
  await Promise.all(
    Object.entries(TEXTS).map(([source_ref, [content]]) =>
      person.ingest({ library_uid, source_ref, content }),
    ),
  );
});

test.each(Object.entries(TEXTS).flatMap(([name, [, ...queries]]) => queries.map((query) => [query, name])))(
  '"%s" finds only the %s text, among all the others, and is marked in it',
  async (query, name) => {
    const { results } = await person.ok('POST', '/api/v1/search-as', { query, mode: 'keyword' });
    expect(results.map((hit) => [hit.source_ref, hit.highlights.length])).toEqual([[name, 1]]);
  },
);

test('each part of a document is stemmed in its own language, and so is a memory', async () => {
  const owner = await newPerson();
  const library_uid = await owner.library('Mixed');
  await owner.upload(
    library_uid,
    'a.md',
    `# A\n\n${`${TEXTS.german[0]} `.repeat(9)}\n\n# B\n\n${`${TEXTS.french[0]} `.repeat(9)}`,
  );
  const { id } = await owner.tool('remember', { content: TEXTS.spanish[0] });
  const finds = (query) => owner.finds(query, { mode: 'keyword' });
  expect([await finds('Rechnung'), await finds('cheval'), await finds('grabar')]).toEqual([
    ['a.md'],
    ['a.md'],
    [`memory:${id}`],
  ]);
});
