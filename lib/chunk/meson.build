mng_chunk_sources = files(
  'chunk.c',
  'fields.c',
  'inflate.c',
  'source.c',
  'text.c',
  'writer.c',
)
