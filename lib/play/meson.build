mngplay_api_source = files('mngplay.c')
mng_play_sources = mngplay_api_source + files(
  'actions.c',
  'backlog.c',
  'chapters.c',
  'cursor.c',
  'estimate.c',
  'file.c',
  'intake.c',
  'memoryinput.c',
  'planner.c',
  'player.c',
  'probe.c',
  'problems.c',
  'queue.c',
  'readinput.c',
  'series.c',
  'viewer.c',
)
