# All that knows nothing of GStreamer.
mng_inc = [config_inc, include_directories('.')]
mngplay_inc = include_directories('include')

foreach folder : ['base', 'dsp', 'chunk', 'image', 'scene', 'dialect', 'timeline', 'render',
    'play', 'encode', 'mux', 'check']
  subdir(folder)
endforeach

mng_core_deps = [glib_dep, zlib_dep, jpeg_dep, deflate_dep, lcms_dep, m_dep, mng_dsp_dep]
mng_core = static_library('mngcore',
  mng_base_sources, mng_chunk_sources, mng_image_sources, mng_scene_sources,
  mng_dialect_sources, mng_timeline_sources, mng_render_sources, mng_play_sources,
  mng_encode_sources, mng_mux_sources, mng_check_sources,
  include_directories: [mng_inc, mngplay_inc],
  dependencies: mng_core_deps,
  pic: true)
mng_core_dep = declare_dependency(
  link_with: mng_core,
  include_directories: [mng_inc, mngplay_inc],
  dependencies: mng_core_deps)

# The public functions, with as much of the core as they need.
mngplay_lib = library('mngplay',
  objects: mng_core.extract_objects(mngplay_api_source),
  link_with: mng_core,
  dependencies: mng_core_deps,
  version: '0.0.0',
  install: true)
mngplay_dep = declare_dependency(link_with: mngplay_lib, include_directories: mngplay_inc)
install_headers('include/mngplay.h')

# Only a program that links statically needs to know of the other libraries.
import('pkgconfig').generate(
  name: 'mngplay',
  description: 'Plays MNG and JNG files',
  libraries: get_option('default_library') == 'shared' ? ['-L${libdir}', '-lmngplay'] : mngplay_lib)
