mng_render_sources = files(
  'canvas/bands.c',
  'canvas/canvas.c',
  'canvas/compose.c',
  'canvas/drawlist.c',
  'canvas/output.c',
  'canvas/region.c',
  'canvas/ring.c',
  'canvas/scale.c',
  'canvas/yuv.c',
  'color/convert.c',
  'color/profile.c',
  'color/transform.c',
  'lastimage.c',
  'object/buffer.c',
  'object/delta.c',
  'object/magnify.c',
  'object/promote.c',
  'painter.c',
  'renderer.c',
  'snapshots.c',
  'thread/job.c',
  'thread/lookahead.c',
  'thread/workers.c',
)
if lcms_dep.found()
  mng_render_sources += files('color/matrix.c')
endif
