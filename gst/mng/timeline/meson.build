mng_timeline_sources = files(
  'chunkreader.c',
  'control.c',
  'cutting.c',
  'frame.c',
  'index.c',
  'locator.c',
  'loops.c',
  'metadata.c',
  'parser.c',
  'recovery.c',
  'schedule.c',
  'sequencer.c',
)
