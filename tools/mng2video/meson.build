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
  'read/footage/times.c',
  'read/input.c',
  'read/leadin.c',
  'read/playlist.c',
  'read/survey.c',
  'read/video.c',
  'report.c',
  'scaler.c',
  'shape.c',
  'shrinker.c',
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
  dependency('gstreamer-app-1.0', version: gst_req)]

if config.get('HAVE_WEBP')
  mng2video_sources += files('read/footage/webp.c', 'write/webp.c')
  mng2video_deps += webp_dep
endif
if config.get('HAVE_GIF')
  mng2video_sources += files('read/footage/gif.c', 'write/gif.c', 'write/gifstream.c',
    'write/quantize.c')
  mng2video_deps += gif_deps
endif

# The loops over pixels are written to be vectorised.
mng2video_args = cc.get_supported_arguments('-ftree-vectorize')
mng2video_lib = static_library('mng2video', mng2video_sources,
  c_args: [mng2video_args, '-DSYSTEM_PLUGINS="@0@"'.format(gst_dep.get_variable('pluginsdir'))],
  include_directories: mng2video_inc,
  dependencies: mng2video_deps)
mng2video_program = {
  'sources': files('main.c'),
  'link_whole': mng2video_lib,
  'include_directories': mng2video_inc,
  'dependencies': mng2video_deps,
}

module_folder = get_option('prefix') / get_option('libdir') / 'mng2video'
subdir('module')

# All but main(), for the tests.
mng2video_dep = declare_dependency(
  link_with: mng2video_lib,
  include_directories: mng2video_inc,
  dependencies: [mng2video_deps, linked_module_dep])

# The program is linked twice, so that each takes only the module that belongs
# with it. This one runs in the build folder.
mng2video = executable('mng2video',
  c_args: '-DMODULE_FROM_PROGRAM="module"',
  kwargs: mng2video_program)
subdir('installed')

install_man('mng2video.1')
install_symlink('video2mng', pointing_to: 'mng2video',
  install_dir: get_option('bindir'))
install_symlink('video2mng.1', pointing_to: 'mng2video.1',
  install_dir: get_option('mandir') / 'man1')
subdir('desktop')
