/** English function words. They match nearly every chunk, so they cost the most to search and say the least. */
export const STOP_WORDS: ReadonlySet<string> = new Set(
  `a about after also am an and any are as at be because been before being between both but by could did do does
   doing during each for from had has have having he her here him his how i if in into is it its itself me my no
   nor not of on or our she should so some such than that the their them then there these they this those through
   to too until very was we were what when where which while whom why with would you your`.split(/\s+/),
);
