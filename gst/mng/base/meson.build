mng_base_sources = files(
  'limit.c',
  'pool.c',
  'problem.c',
)
