mng_common_sources = files(
  'gstmngdecodedmeta.c',
  'gstmngmessage.c',
  'gstmngmeta.c',
  'gstmngquery.c',
)
