mng_common_sources = files(
  'gstmngmessage.c',
  'gstmngmeta.c',
  'gstmngquery.c',
)
