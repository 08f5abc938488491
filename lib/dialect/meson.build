mng_dialect_sources = files(
  'dialect.c',
  'draft91.c',
  'early.c',
  'hints.c',
  'writers.c',
)
if config.get('HAVE_PNF')
  mng_dialect_sources += files(
    'pnf/chunks.c',
    'pnf/header.c',
    'pnf/image.c',
    'pnf/inherit.c',
    'pnf/pixels.c',
    'pnf/place.c',
    'pnf/pnf.c',
    'pnf/prescan.c',
    'pnf/subimages.c',
  )
endif
