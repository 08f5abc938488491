mng_common_sources = files(
  'gstmngdecodedmeta.c',
  'gstmnglogger.c',
  'gstmngmessage.c',
  'gstmngmeta.c',
  'gstmngquery.c',
)
