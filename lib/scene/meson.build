mng_scene_sources = files(
  'edit.c',
  'embed.c',
  'framing.c',
  'idsets.c',
  'lifetime.c',
  'objects.c',
  'restore.c',
  'scene.c',
  'show.c',
  'split.c',
  'state.c',
)
