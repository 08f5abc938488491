mng_dec_sources = files(
  'gstmngdec.c',
  'gstmngdecsettings.c',
  'gstmngdownstream.c',
  'gstmngelementfacts.c',
  'gstmngframequeue.c',
  'gstmngframerate.c',
  'gstmngidletimer.c',
  'gstmngnegotiator.c',
  'gstmngpixelformat.c',
  'gstmngsender.c',
)
