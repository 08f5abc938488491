mng_demux_sources = files(
  'gstmngdemux.c',
  'gstmngdemuxestimate.c',
  'gstmngdemuxfiles.c',
  'gstmngdemuxheaders.c',
  'gstmngdemuxlocate.c',
  'gstmngdemuxprobe.c',
  'gstmngdemuxquery.c',
  'gstmngdemuxseek.c',
  'gstmngdemuxtask.c',
  'gstmngreader.c',
  'gstmngstore.c',
  'gstmngtags.c',
)
