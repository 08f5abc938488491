mng_image_sources = files(
  'colorinfo.c',
  'colortags.c',
  'dbyk.c',
  'decode.c',
  'image.c',
  'jpeg.c',
  'jpegheader.c',
  'lineage.c',
  'png.c',
  'profiles.c',
  'raster.c',
)
