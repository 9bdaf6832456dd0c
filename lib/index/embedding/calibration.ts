import { dot, meanOf } from './vector-math';

// Models differ in how alike they find texts that have nothing to do with each other, and a model finds all texts
// alike in a script that it does not know. These sentences are unrelated, and measure both.

export const ENGLISH_SAMPLES = [
  'The ferry leaves the harbour at dawn.',
  'Whisk the eggs before adding flour.',
  'Interest rates fell again last quarter.',
  'Her violin needs a new string.',
  'Glaciers carve deep valleys over centuries.',
  'The referee stopped the match after a foul.',
  'Restart the router if its light turns red.',
  'Bees return to the hive before rain.',
  'The jury could not agree on a verdict.',
  'Prime numbers have exactly two divisors.',
  'This jacket is too tight across the shoulders.',
  'Roman emperors built roads across Europe.',
];

const SCRIPT_SAMPLES: Record<string, string> = {
  Cyrillic:
    'Паром выходит из гавани на рассвете.|Взбейте яйца и добавьте муку.|Процентные ставки снова снизились.|Её скрипке нужна новая струна.|Судья остановил футбольный матч.',
  Greek:
    'Το πλοίο φεύγει από το λιμάνι την αυγή.|Χτυπήστε τα αυγά με το αλεύρι.|Τα επιτόκια έπεσαν ξανά.|Το βιολί της χρειάζεται νέα χορδή.|Ο διαιτητής διέκοψε τον αγώνα.',
  Arabic:
    'تغادر السفينة الميناء عند الفجر.|اخفق البيض قبل إضافة الدقيق.|انخفضت أسعار الفائدة مرة أخرى.|يحتاج كمانها إلى وتر جديد.|أوقف الحكم مباراة كرة القدم.',
  Hebrew:
    'המעבורת יוצאת מהנמל עם שחר.|טרפו את הביצים והוסיפו קמח.|הריבית ירדה שוב ברבעון האחרון.|הכינור שלה צריך מיתר חדש.|השופט עצר את משחק הכדורגל.',
  Devanagari:
    'नाव सुबह बंदरगाह से निकलती है।|आटा डालने से पहले अंडे फेंटें।|ब्याज दरें फिर से गिर गईं।|उसके वायलिन को नया तार चाहिए।|रेफ़री ने फ़ुटबॉल मैच रोक दिया।',
  Thai: 'เรือข้ามฟากออกจากท่าตอนรุ่งสาง|ตีไข่ก่อนใส่แป้ง|อัตราดอกเบี้ยลดลงอีกครั้ง|ไวโอลินของเธอต้องเปลี่ยนสายใหม่|กรรมการหยุดการแข่งขันฟุตบอล',
  Hangul:
    '여객선은 새벽에 항구를 떠난다.|밀가루를 넣기 전에 달걀을 저으세요.|금리가 지난 분기에 또 내렸다.|그녀의 바이올린은 새 줄이 필요하다.|심판이 축구 경기를 중단시켰다.',
  Hiragana:
    'フェリーは夜明けに港を出ます。|小麦粉を入れる前に卵を混ぜてください。|金利がまた下がりました。|彼女のバイオリンには新しい弦が必要です。|審判がサッカーの試合を止めました。',
  Han: '渡轮在黎明时离开港口。|加入面粉之前先把鸡蛋打散。|上个季度利率再次下降。|她的小提琴需要一根新弦。|裁判中止了这场足球比赛。',
};

const PATTERNS = ['Latin', ...Object.keys(SCRIPT_SAMPLES)].map((script): [string, RegExp] => [
  script,
  new RegExp(script === 'Hiragana' ? '[\\p{sc=Hiragana}\\p{sc=Katakana}]' : `\\p{sc=${script}}`, 'gu'),
]);
/** Stands for the scripts that have no samples: a model that knows it is a widely multilingual one. */
const RARE_SCRIPT = 'Thai';
/** A name in Latin letters is longer than the words of another script around it. */
const LATIN_WEIGHT = 0.5;

/** The script that most of a text is in. */
export function scriptOf(text: string): string {
  const counts = PATTERNS.map(([script, pattern]): [string, number] => [
    script,
    text.match(pattern)?.length ?? 0,
  ]);
  const others = counts.reduce((left, [, count]) => left - count, text.match(/\p{L}/gu)?.length ?? 0);
  const weight = ([script, count]: [string, number]): number =>
    count * (script === 'Latin' ? LATIN_WEIGHT : 1);
  counts.push([RARE_SCRIPT, others]);
  return counts.reduce((most, each) => (weight(each) > weight(most) ? each : most))[0];
}

export const samplesOf = (script: string): string[] => SCRIPT_SAMPLES[script]?.split('|') ?? ENGLISH_SAMPLES;

/** The mean cosine of each sample, as a query, with each other sample, as a document. */
export function unrelatedCosine(queries: Float32Array[], documents: Float32Array[]): number {
  const cosines = queries.flatMap((query, own) =>
    documents.flatMap((document, other) => (own === other ? [] : dot(query, document))),
  );
  return cosines.reduce((sum, cosine) => sum + cosine, 0) / cosines.length;
}

/** What all of a model's vectors have in common: the samples' mean, shrunk by the share of it that is chance. */
export function centreOf(documents: Float32Array[]): Float32Array {
  const mean = meanOf(documents);
  const share = Math.max(unrelatedCosine(documents, documents), 0) / (dot(mean, mean) || 1);
  return mean.map((value) => value * share);
}
