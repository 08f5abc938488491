foreach folder : ['common', 'demux', 'dec', 'enc', 'mux']
  subdir(folder)
endforeach

mng_plugin_deps = [mng_core_dep, gst_dep, gst_base_dep, gst_video_dep]
install_shared_plugin = get_option('default_library') != 'static'
install_static_plugin = get_option('default_library') != 'shared'

# Both kinds exist in every build, since the tests load the shared one and
# mng2video links the static one. default_library says which is installed.
mng_plugin = shared_library('gstmng',
  'gstmng.c', mng_common_sources, mng_demux_sources, mng_dec_sources, mng_enc_sources,
  mng_mux_element_sources,
  dependencies: mng_plugin_deps,
  link_args: cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  build_by_default: install_shared_plugin,
  install: install_shared_plugin,
  install_dir: plugins_install_dir)
mng_plugin_dir = meson.current_build_dir()

mng_static_plugin = static_library('gstmng',
  objects: mng_plugin.extract_all_objects(recursive: false),
  dependencies: mng_plugin_deps,
  build_by_default: install_static_plugin,
  install: install_static_plugin,
  install_dir: plugins_install_dir)

# For GST_PLUGIN_STATIC_DECLARE (mng) and GST_PLUGIN_STATIC_REGISTER (mng).
mng_static_plugin_dep = declare_dependency(
  link_with: mng_static_plugin,
  include_directories: include_directories('.'),
  dependencies: mng_plugin_deps)

if install_static_plugin
  import('pkgconfig').generate(mng_static_plugin,
    description: 'The GStreamer plugin for MNG and JNG, for static linking',
    install_dir: plugins_install_dir / 'pkgconfig')
endif
