mng_common_sources = files(
  'gstmngbytes.c',
  'gstmngcontext.c',
  'gstmngdecodedmeta.c',
  'gstmnglogger.c',
  'gstmngmessage.c',
  'gstmngmeta.c',
  'gstmngpipeline.c',
  'gstmngquery.c',
)
