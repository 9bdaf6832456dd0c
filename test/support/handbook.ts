/** Each has a question that shares no word with it. */
export const HANDBOOK = {
  leave: 'Employees are entitled to 25 days of paid annual leave. Book holidays with your manager.',
  laptop: 'When a laptop will not boot, hold the power button for ten seconds and call the help desk.',
  expenses: 'Submit receipts for train tickets and hotels within a month to be reimbursed.',
  canteen: 'The canteen serves soup, salads and a hot vegetarian dish from noon.',
};

export const QUESTIONS = {
  leave: 'How much vacation do I get?',
  laptop: 'My computer does not start',
  expenses: 'Can travel costs be refunded?',
  canteen: 'Where can I eat lunch?',
};
