mng_encode_sources = files(
  'difference.c',
  'palette.c',
  'png.c',
)
