if not config.get('HAVE_LIBAV')
  mng2video_module = []
  linked_module_dep = declare_dependency(
    link_with: static_library('mng2video-linked', 'linked.c',
      include_directories: mng2video_inc,
      dependencies: mng2video_deps))
  mng2video_program += {'dependencies': [mng2video_deps, linked_module_dep]}
  subdir_done()
endif

module_sources = files(
  '../read/sound.c',
  '../read/soundgst.c',
  '../read/soundlibav.c',
  '../read/speakers.c',
  '../write/ffv1.c',
  '../write/gops.c',
  '../write/h264.c',
  '../write/libav.c',
  '../write/movie.c',
  '../write/moviecolors.c',
  '../write/movietags.c',
  '../write/soundtrack.c',
  '../write/videotrack.c',
  'table.c',
)
module_deps = [libav_deps, gst_dep, gst_video_dep, m_dep,
  dependency('gstreamer-audio-1.0', version: gst_req)]
# The module gets only the headers of the program's libraries, so that it cannot
# have a second copy of their state.
foreach dep : mng2video_deps
  module_deps += dep.partial_dependency(compile_args: true, includes: true)
endforeach
if config.get('HAVE_SWSCALE')
  module_sources += files('../read/footage/film.c')
  module_deps += swscale_dep
endif

module_lib = static_library('mng2video-libav', module_sources,
  c_args: mng2video_args,
  include_directories: mng2video_inc,
  dependencies: module_deps,
  pic: true)
module_stamp = custom_target('stamp',
  input: [mng2video_lib.extract_all_objects(recursive: false),
    module_lib.extract_all_objects(recursive: false)],
  output: 'stamp.c',
  command: [find_program('make-stamp'), '@INPUT@'],
  capture: true)

mng2video_module = shared_module('mng2video-libav', module_stamp,
  name_prefix: '',
  name_suffix: 'so',
  link_whole: module_lib,
  # A symbol that it lacks must fail the loading, and not the middle of a job.
  link_args: cc.get_supported_link_arguments('-Wl,-z,now'),
  dependencies: module_deps,
  install: true,
  install_dir: module_folder)
mng2video_program += {
  'sources': [mng2video_program['sources'], files('loader.c'), module_stamp],
  'dependencies': [mng2video_deps, dependency('gmodule-no-export-2.0')],
  'export_dynamic': true,
  # Whoever builds the program gets the module too.
  'link_depends': mng2video_module,
}

linked_module_dep = declare_dependency(
  link_with: [module_lib,
    static_library('mng2video-linked', 'linked.c', module_stamp,
      include_directories: mng2video_inc,
      dependencies: mng2video_deps,
      build_by_default: false)],
  dependencies: module_deps)
