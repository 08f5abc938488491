foreach folder : ['common', 'demux', 'dec']
  subdir(folder)
endforeach

mng_plugin = shared_library('gstmng',
  'gstmng.c', mng_common_sources, mng_demux_sources, mng_dec_sources,
  dependencies: [mng_core_dep, gst_dep, gst_base_dep, gst_video_dep],
  link_args: cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  install: true,
  install_dir: plugins_install_dir)
mng_plugin_dir = meson.current_build_dir()
