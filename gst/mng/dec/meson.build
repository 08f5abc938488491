mng_dec_sources = files(
  'gstmngdec.c',
  'gstmngdeccaps.c',
  'gstmngdecinput.c',
  'gstmngdecoutput.c',
  'gstmngdownstream.c',
  'gstmngidletimer.c',
  'gstmngscaler.c',
)
