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
gst_dep = dependency('gstreamer-1.0', version: gst_req)
gst_base_dep = dependency('gstreamer-base-1.0', version: gst_req)
gst_video_dep = dependency('gstreamer-video-1.0', version: gst_req)
zlib_dep = dependency('zlib')
jpeg_dep = dependency('libjpeg')
deflate_dep = dependency('libdeflate', required: get_option('libdeflate'))
lcms_dep = dependency('lcms2', required: get_option('lcms2'))
m_dep = cc.find_library('m', required: false)

# Only mng2video uses these.
libav_deps = [
  dependency('libavcodec', version: '>= 59.37', required: get_option('libav')),
  dependency('libavformat', version: '>= 59.27', required: get_option('libav')),
  dependency('libswresample', required: get_option('libav')),
  dependency('libavutil', required: get_option('libav'))]
webp_dep = dependency('libwebp', required: get_option('webp'))
gif_deps = [
  cc.find_library('gif', has_headers: 'gif_lib.h', required: get_option('gif')),
  dependency('imagequant', required: get_option('gif'))]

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
config.set('HAVE_WEBP', webp_dep.found())
config.set('HAVE_GIF', gif_deps[0].found() and gif_deps[1].found())
configure_file(output: 'config.h', configuration: config)
config_inc = include_directories('.')

# GStreamer does not look under /usr/local unless it lives there itself.
plugins_install_dir = get_option('plugins-dir')
if plugins_install_dir == '' and get_option('prefix') == '/usr/local'
  plugins_install_dir = gst_dep.get_variable('pluginsdir')
elif plugins_install_dir == ''
  plugins_install_dir = get_option('libdir') / 'gstreamer-1.0'
endif

subdir('lib')
subdir('gst/mng')
subdir('tools')
if not get_option('tests').disabled()
  subdir('tests/check')
  subdir('tests/fuzz')
endif
