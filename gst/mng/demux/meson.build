mng_demux_sources = files(
  'gstmngdemux.c',
  'gstmnginquiry.c',
  'gstmngoutput.c',
  'gstmngpad.c',
  'gstmngplay.c',
  'gstmngreader.c',
  'gstmngsegment.c',
  'gstmngstore.c',
  'gstmngtagger.c',
  'gstmngtask.c',
  'gstmngwaiter.c',
)
