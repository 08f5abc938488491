mng_base_sources = files(
  'limit.c',
  'log.c',
  'pool.c',
  'problem.c',
  'threads.c',
)
