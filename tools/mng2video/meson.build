mng2video_inc = include_directories('.', '../../gst/mng')
mng2video_sources = files(
  'chapters.c',
  'convert.c',
  'elements.c',
  'extract.c',
  'fileio.c',
  'format.c',
  'framing.c',
  'guard.c',
  'inspect/facts.c',
  'inspect/info.c',
  'inspect/inspect.c',
  'inspect/json.c',
  'inspect/verdict.c',
  'options.c',
  'picture.c',
  'plan.c',
  'read/chain.c',
  'read/colors.c',
  'read/feed.c',
  'read/filetype.c',
  'read/footage/apng.c',
  'read/footage/footage.c',
  'read/footage/images.c',
  'read/footage/jpegtags.c',
  'read/footage/numbered.c',
  'read/footage/patches.c',
  'read/footage/pixels.c',
  'read/footage/projector.c',
  'read/footage/still.c',
  'read/input.c',
  'read/leadin.c',
  'read/playlist.c',
  'read/survey.c',
  'read/video.c',
  'report.c',
  'scaler.c',
  'shape.c',
  'signals.c',
  'target.c',
  'timing.c',
  'values.c',
  'visibility.c',
  'write/apng.c',
  'write/framemd5.c',
  'write/jobs.c',
  'write/lineage.c',
  'write/mng.c',
  'write/output.c',
  'write/patch.c',
  'write/png.c',
  'write/sequence.c',
  'write/sheet.c',
  'write/standalone.c',
  'write/texts.c',
  'write/writer.c',
  'write/y4m.c',
)
# With the elements linked in, a conversion never has two parsers of different
# versions.
mng2video_deps = [mng_static_plugin_dep,
  dependency('gstreamer-app-1.0', version: gst_req),
  dependency('gstreamer-audio-1.0', version: gst_req)]

if config.get('HAVE_LIBAV')
  mng2video_sources += files('write/ffv1.c', 'write/gops.c', 'write/h264.c', 'write/libav.c',
    'write/movie.c', 'write/moviecolors.c', 'write/movietags.c', 'write/soundtrack.c',
    'write/videotrack.c')
  mng2video_sources += files('read/sound.c', 'read/soundgst.c', 'read/soundlibav.c',
    'read/speakers.c')
  mng2video_deps += libav_deps
endif
if config.get('HAVE_SWSCALE')
  mng2video_sources += files('read/footage/film.c')
  mng2video_deps += swscale_dep
endif
if config.get('HAVE_WEBP')
  mng2video_sources += files('read/footage/webp.c', 'write/webp.c')
  mng2video_deps += webp_dep
endif
if config.get('HAVE_GIF')
  mng2video_sources += files('read/footage/gif.c', 'write/gif.c', 'write/gifstream.c',
    'write/quantize.c')
  mng2video_deps += gif_deps
endif

# All but main(), for the tests too.
mng2video_dep = declare_dependency(
  link_with: static_library('mng2video', mng2video_sources,
    # The loops over pixels are written to be vectorised.
    c_args: cc.get_supported_arguments('-ftree-vectorize'),
    include_directories: mng2video_inc,
    dependencies: mng2video_deps),
  include_directories: mng2video_inc,
  dependencies: mng2video_deps)

mng2video = executable('mng2video', 'main.c',
  dependencies: mng2video_dep,
  install: true)

install_man('mng2video.1')
install_symlink('video2mng', pointing_to: 'mng2video',
  install_dir: get_option('bindir'))
install_symlink('video2mng.1', pointing_to: 'mng2video.1',
  install_dir: get_option('mandir') / 'man1')
subdir('desktop')
