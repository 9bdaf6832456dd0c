/** Each scenario that applies, with those of its checks that do not. */
export const APPLICABLE = {
  'server-initialize': [],
  ping: [],
  'tools-list': [],
  'resources-list': [],
  'sep-2164-resource-not-found': [],
  'dns-rebinding-protection': [],
  'http-header-validation': [],
  'input-required-result-unsupported-methods': [],
  // These call the suite's fixture tools.
  'server-stateless': [
    'sep-2575-server-rejects-undeclared-capability',
    'sep-2575-missing-capability-http-400',
    'sep-2575-http-server-no-independent-requests-on-stream',
    'sep-2575-server-no-log-without-loglevel',
  ],
  // This lists prompts.
  caching: ['sep-2549-prompts-list-caching-hints'],
};

/** The other scenarios, by what each needs that this server does not have. */
export const NOT_APPLICABLE = {
  'fixture tools':
    /^(tools-call-|elicitation-|input-required-result-|json-schema-2020-12$|http-custom-header-server-validation$)/,
  'fixture resources, or prompts': /^(resources-|prompts-|completion-complete$)/,
  'sessions or event streams': /^server-(session-lifecycle|sse-polling|sse-multiple-streams)$/,
  'logging to the client': /^logging-set-level$/,
  'the tasks or skills extension': /^(tasks-|sep-2640-skills-)/,
};
