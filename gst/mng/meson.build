mng_inc = [config_inc, include_directories('.')]

foreach folder : ['base', 'dsp', 'chunk', 'image', 'scene', 'dialect', 'timeline', 'render',
    'common', 'demux', 'dec']
  subdir(folder)
endforeach

# All that knows nothing of GStreamer.
mng_core_deps = [glib_dep, zlib_dep, jpeg_dep, deflate_dep, lcms_dep, m_dep, mng_dsp_dep]
mng_core_dep = declare_dependency(
  link_with: static_library('mngcore',
    mng_base_sources, mng_chunk_sources, mng_image_sources, mng_scene_sources,
    mng_dialect_sources, mng_timeline_sources, mng_render_sources,
    include_directories: mng_inc,
    dependencies: mng_core_deps,
    pic: true),
  include_directories: mng_inc,
  dependencies: mng_core_deps)

mng_plugin = shared_library('gstmng',
  'gstmng.c', mng_common_sources, mng_demux_sources, mng_dec_sources,
  dependencies: [mng_core_dep, gst_dep, gst_base_dep, gst_video_dep],
  link_args: cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  install: true,
  install_dir: plugins_install_dir)
mng_plugin_dir = meson.current_build_dir()
