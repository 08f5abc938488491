mng_common_sources = files(
  'gstmngcontext.c',
  'gstmngdecodedmeta.c',
  'gstmnglogger.c',
  'gstmngmessage.c',
  'gstmngmeta.c',
  'gstmngquery.c',
)
