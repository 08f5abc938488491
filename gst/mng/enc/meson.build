mng_enc_sources = files(
  'gstjngenc.c',
  'gstmngenc.c',
  'gstmngrawvideo.c',
)
