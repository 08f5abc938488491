mng_play_sources = files(
  'actions.c',
  'backlog.c',
  'cursor.c',
  'estimate.c',
  'file.c',
  'planner.c',
  'probe.c',
  'series.c',
  'viewer.c',
)
