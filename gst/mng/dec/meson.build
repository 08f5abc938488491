mng_dec_sources = files(
  'gstmngdec.c',
  'gstmngdecbuffer.c',
  'gstmngdecframes.c',
  'gstmngdecnegotiate.c',
  'gstmngdecquery.c',
  'gstmngdownstream.c',
  'gstmngelementfacts.c',
  'gstmngidletimer.c',
  'gstmngpixelformat.c',
)
