mng_chunk_sources = files(
  'chunk.c',
  'date.c',
  'fields.c',
  'inflate.c',
  'saveindex.c',
  'source.c',
  'text.c',
  'writer.c',
)
