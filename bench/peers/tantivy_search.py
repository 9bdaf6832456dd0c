"""Indexes the lines of standard input up to an empty one, then answers each further line with that search's time."""

import re
import sys
import time

import tantivy

STOP_WORDS = sys.argv[2].split()

builder = tantivy.SchemaBuilder()
builder.add_text_field("text", tokenizer_name="english", index_option="freq")
index = tantivy.Index(builder.build(), path=sys.argv[1])
index.register_tokenizer(
    "english",
    tantivy.TextAnalyzerBuilder(tantivy.Tokenizer.simple())
    .filter(tantivy.Filter.lowercase())
    .filter(tantivy.Filter.custom_stopword(STOP_WORDS))
    .filter(tantivy.Filter.stemmer("english"))
    .build(),
)

writer = index.writer(1_000_000_000, 1)
for line in iter(sys.stdin.readline, "\n"):
    writer.add_document(tantivy.Document(text=line))
writer.commit()
writer.wait_merging_threads()
index.reload()
searcher = index.searcher()
print(searcher.num_docs, flush=True)

for line in sys.stdin:
    words = " ".join(re.findall(r"\w+", line.lower()))
    started = time.perf_counter()
    hits = searcher.search(index.parse_query(words, ["text"]), 20, count=False).hits
    print(len(hits), 1000 * (time.perf_counter() - started), flush=True)
