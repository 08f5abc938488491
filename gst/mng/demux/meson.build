mng_demux_sources = files(
  'gstmngdemux.c',
  'gstmngdemuxfiles.c',
  'gstmngdemuxheaders.c',
  'gstmngdemuxprobe.c',
  'gstmngdemuxquery.c',
  'gstmngdemuxseek.c',
  'gstmngdemuxtask.c',
  'gstmngreader.c',
  'gstmngstore.c',
  'gstmngtags.c',
)
