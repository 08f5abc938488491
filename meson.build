project('gst-mng', 'c',
  version: '1.0.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 0.62',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'])

cc = meson.get_compiler('c')
gst_req = '>= 1.22'

add_project_arguments(cc.get_supported_arguments(
  '-Wno-unused-parameter', # callbacks have fixed signatures
  '-Wformat=2',
  '-Wmissing-declarations',
  '-Wmissing-prototypes',
  '-Wold-style-definition',
  '-Wpointer-arith',
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wundef',
  '-Wvla',
  '-Wwrite-strings',
  '-fvisibility=hidden',
), language: 'c')

glib_dep = dependency('glib-2.0', version: '>= 2.68')
zlib_dep = dependency('zlib')
jpeg_dep = dependency('libjpeg')
deflate_dep = dependency('libdeflate', required: get_option('libdeflate'))
lcms_dep = dependency('lcms2', required: get_option('lcms2'))
m_dep = cc.find_library('m', required: false)

# A part that is turned off leaves disablers in the place of its targets, which
# take the tests that need them out of the build.
plugin = get_option('plugin')
gst_dep = dependency('gstreamer-1.0', version: gst_req, required: plugin, disabler: true)
gst_base_dep = dependency('gstreamer-base-1.0', version: gst_req, required: plugin, disabler: true)
gst_video_dep = dependency('gstreamer-video-1.0', version: gst_req, required: plugin,
  disabler: true)
has_plugin = gst_dep.found() and gst_base_dep.found() and gst_video_dep.found()
tools = get_option('tools').require(has_plugin, error_message: 'mng2video needs the plugin')
has_tools = tools.allowed()

# Only mng2video uses these.
libav = get_option('libav').disable_auto_if(not has_tools)
webp = get_option('webp').disable_auto_if(not has_tools)
gif = get_option('gif').disable_auto_if(not has_tools)
libav_deps = [
  dependency('libavcodec', version: '>= 59.37', required: libav),
  dependency('libavformat', version: '>= 59.27', required: libav),
  dependency('libswresample', required: libav),
  dependency('libavutil', required: libav)]
swscale_dep = dependency('libswscale', required: libav)
webp_dep = dependency('libwebp', required: webp)
gif_deps = [
  cc.find_library('gif', has_headers: 'gif_lib.h', required: gif),
  dependency('imagequant', required: gif)]

config = configuration_data()
config.set_quoted('PACKAGE', meson.project_name())
config.set_quoted('VERSION', meson.project_version())
config.set_quoted('GST_PACKAGE_NAME', get_option('package-name'))
config.set_quoted('GST_PACKAGE_ORIGIN', get_option('package-origin'))
config.set('HAVE_PNF', get_option('pnf').allowed())
config.set('HAVE_LIBDEFLATE', deflate_dep.found())
config.set('HAVE_LCMS2', lcms_dep.found())
config.set('HAVE_LIBAV',
  libav_deps[0].found() and libav_deps[1].found() and libav_deps[2].found()
  and libav_deps[3].found())
config.set('HAVE_SWSCALE', config.get('HAVE_LIBAV') and swscale_dep.found())
config.set('HAVE_WEBP', webp_dep.found())
config.set('HAVE_GIF', gif_deps[0].found() and gif_deps[1].found())
configure_file(output: 'config.h', configuration: config)
config_inc = include_directories('.')

# GStreamer does not look under /usr/local unless it lives there itself.
plugins_install_dir = get_option('plugins-dir')
if has_plugin and plugins_install_dir == '' and get_option('prefix') == '/usr/local'
  plugins_install_dir = gst_dep.get_variable('pluginsdir')
elif plugins_install_dir == ''
  plugins_install_dir = get_option('libdir') / 'gstreamer-1.0'
endif

subdir('lib')
subdir('loaders')
if has_plugin
  subdir('gst/mng')
else
  mng_plugin = disabler()
endif
if has_tools
  subdir('tools')
else
  mng2video = disabler()
  mng2video_dep = disabler()
endif
if not get_option('tests').disabled()
  subdir('tests/check')
  subdir('tests/fuzz')
endif
