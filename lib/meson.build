# All that knows nothing of GStreamer.
mng_inc = [config_inc, include_directories('.')]

foreach folder : ['base', 'dsp', 'chunk', 'image', 'scene', 'dialect', 'timeline', 'render',
    'play', 'encode']
  subdir(folder)
endforeach

mng_core_deps = [glib_dep, zlib_dep, jpeg_dep, deflate_dep, lcms_dep, m_dep, mng_dsp_dep]
mng_core_dep = declare_dependency(
  link_with: static_library('mngcore',
    mng_base_sources, mng_chunk_sources, mng_image_sources, mng_scene_sources,
    mng_dialect_sources, mng_timeline_sources, mng_render_sources, mng_play_sources,
    mng_encode_sources,
    include_directories: mng_inc,
    dependencies: mng_core_deps,
    pic: true),
  include_directories: mng_inc,
  dependencies: mng_core_deps)
